"""Runs an installed creditlot away from the checkout: python -m tests.smoke PATH_TO_CREDITLOT"""

import os
import subprocess
import sys
import tempfile

from tests.pseudoterminal import ENTER, Terminal


def main(creditlot):
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        os.environ |= {"CREDITLOT_PROFILES": scratch, "XDG_STATE_HOME": scratch}
        assert b"13,233.81" in subprocess.check_output([creditlot, "solve", "paper-example"])
        plan = [creditlot, "batch", "example", "--supplier", "hillside-dairy", "-o", "plan.xlsx"]
        subprocess.run(plan, check=True, capture_output=True)
        with Terminal(creditlot) as app:
            app.expect("$13,233.81 a year")
            app.send("5")
            app.expect("by units ordered")
            app.send("8")
            app.expect("p place order")
            app.send("q")
            assert app.exit_code() == 0
        order = [creditlot, "order", "riverside-wholesale", "--stock", "example", "-o", "po.html"]
        subprocess.run(order, check=True, capture_output=True)
        with Terminal(creditlot, "demo", "--today", "2027-01-04") as app:
            app.expect("Order from Millbrook Bakery")
            app.send(ENTER)
            app.expect("till-export.csv")
    print("The installed creditlot runs.")


if __name__ == "__main__":
    main(os.path.abspath(sys.argv[1]))  # noqa: PTH100
