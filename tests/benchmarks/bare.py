"""The floor for the terminal benchmark: a label, a field and a footer."""

from textual.app import App
from textual.widgets import Footer, Input, Static


class Floor(App):
    def compose(self):
        return [Static("ready"), Input(), Footer()]


if __name__ == "__main__":
    Floor().run()
