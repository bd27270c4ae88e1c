from datetime import date
from functools import partial

import pytest

from engine.demand import Period
from profiles.errors import InputError
from profiles.importers.sales.periods import is_period, read_periods
from profiles.values.dates import order_ending_near, order_shown

TODAY = date(2027, 2, 10)


def order_of(texts, today, given=None):
    return given or order_shown(texts) or order_ending_near(texts, today)


def read(texts, order=None, header="Date"):
    periods = read_periods(texts.split("|"), partial(order_of, given=order), TODAY, header)
    assert not periods.faults
    return periods.period, " ".join(str(date.fromordinal(day)) for day in periods.starts)


@pytest.mark.parametrize(
    "texts",
    [
        "2027-01-12|2027-01-13",
        "12/01/2027|13/01/2027",
        "1/12/27 9:05 AM|1/13/27 10:00 PM",
        "12.01.2027|13.01.2027",
        "Tue 12 Jan 2027|Jan 13, 2027",
        "20270112|20270113",
        "46399|46400.75",
        "12 Jan|13 Jan",
        "Jan 12|Jan 13",
        "12 de enero|13 de enero",
        "1월 12일|1월 13일",
        "2027년 1월 12일|2027년 1월 13일",
    ],
)
def test_days(texts):
    assert read(texts) == (Period.DAY, "2027-01-12 2027-01-13")


@pytest.mark.parametrize(
    "texts",
    [
        "2026-12-28|2027-01-04|2027-01-11",
        "2026-W53|2027-W01|2027-W02",
        "Week 53 2026|Wk 1, 2027|KW 2/2027",
        "Semaine 53 2026|Semana 1/2027|2027년 2주차",
        "Woche vom 28.12.2026|Semaine du 4 janvier 2027|Semana del 11 de enero de 2027",
        "w/c 28/12/2026|w/c 04/01/2027|w/c 11/01/2027",
        "Week ending 3 Jan 2027|Week ending 10 Jan 2027|W/E 17 Jan 2027",
        "2026-12-28 - 2027-01-03|2027-01-04 - 2027-01-10|2027-01-11 to 2027-01-17",
    ],
)
def test_weeks(texts):
    assert read(texts) == (Period.WEEK, "2026-12-28 2027-01-04 2027-01-11")


def test_a_header_can_say_that_dates_end_their_weeks():
    found = read("2027-01-03|2027-01-10|2027-01-17", header="Week ending")
    assert found == (Period.WEEK, "2026-12-28 2027-01-04 2027-01-11")


@pytest.mark.parametrize("texts", ["Week 1|Week 2|Week 3", "W52|W1|W2"])
def test_numbered_weeks_run_up_to_today(texts):
    assert read(texts) == (Period.WEEK, "2027-01-20 2027-01-27 2027-02-03")


@pytest.mark.parametrize(
    "texts",
    [
        "2026-11-01|2026-12-01|2027-01-01",
        "30/11/2026|31/12/2026|31/01/2027",
        "2026-11|2026-12|2027-01",
        "202611|202612|2027M01",
        "11/2026|12/2026|1/2027",
        "Nov-26|Dec-26|Jan-27",
        "November 2026|Dezember 2026|janvier 2027",
        "Nov|Dec|Jan",
        "noviembre de 2026|dicembre 2026|2027년 1월",
        "novembro|diciembre|gennaio",
        "11월|12월|1월",
    ],
)
def test_months(texts):
    assert read(texts) == (Period.MONTH, "2026-11-01 2026-12-01 2027-01-01")


def test_the_order_of_day_and_month_is_asked_where_it_cannot_be_told():
    with pytest.raises(InputError, match=r"1 Feb 2026 or 2 Jan 2026.*dates day-first"):
        read("01/02/2026|02/02/2026")
    assert read("01/02/2027", "month-first")[1] == "2027-01-02"


def test_a_date_the_other_way_round_is_a_fault():
    periods = read_periods(["13/01/2027", "14/01/2027", "01/15/2027"], order_of, TODAY, "")
    assert "does not fit this file" in periods.faults[2]


def test_quarters_are_not_taken_for_days():
    with pytest.raises(InputError, match="91 days apart"):
        read("2026-01-01|2026-04-01|2026-07-01|2026-10-01")


@pytest.mark.parametrize("text", ["MarkDown1", "Marble 2", "Decaf", "12", "Margarita", ""])
def test_other_words_are_no_periods(text):
    assert not is_period(text)


@pytest.mark.parametrize(
    "names",
    [
        "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
        "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
        "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
        "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre "
        "dicembre",
        "januari februari maart april mei juni juli augustus september oktober november december",
        " ".join(f"{month}월" for month in range(1, 13)),
    ],
)
def test_every_month_s_name(names):
    firsts = " ".join(f"2026-{month:02}-01" for month in range(1, 13))
    assert read(names.replace(" ", "|")) == (Period.MONTH, firsts)


def test_a_few_dates_are_read_the_way_that_ends_just_now():
    assert read("09/02/2027")[1] == read("02/09/2027")[1] == "2027-02-09"
    assert read("01/02/2027|02/02/2027")[1] == "2027-02-01 2027-02-02"


def test_one_date_stands_for_the_period_that_its_header_or_earlier_records_have():
    assert read("2027-02-07", header="Week ending") == (Period.WEEK, "2027-02-01")
    assert read_periods(["2027-02-01"], order_of, TODAY, "Date", Period.WEEK).period is Period.WEEK
    days = ["2027-02-01", "2027-02-02"]
    assert read_periods(days, order_of, TODAY, "Date", Period.WEEK).period is Period.DAY
