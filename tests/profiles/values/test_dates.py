from datetime import date

import pytest

from profiles.errors import InputError
from profiles.values.dates import (
    AmbiguousDate,
    date_near,
    order_shown,
    read_date,
    read_dates,
    read_weekdays,
    with_years,
    write_dates,
)


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-14", "2027/3/14", "20270314", "2027-03-14 08:30:00", "2027-03-14T23:30:00.5Z"),
        *("14/03/2027", "3/14/27", "14.3.27", "14-03-2027 8:30", "3/14/2027 12:00:00 AM"),
        *("14 March 2027", "Sun, 14 Mar 2027", "March 14th, 2027", "14-Mar-27", "14. März 2027"),
        *("14 de marzo de 2027", "2027年3月14日", "2027. 3. 14.", "2027-03-14 08:30:00+01:00"),
    ],
)
def test_dates_are_read_as_people_and_spreadsheets_write_them(text):
    assert read_date(text) == date(2027, 3, 14)


@pytest.mark.parametrize("text", ["", "14 Mar", "Mar 2027", "31/02/2027", "5", "0001-01-01", "1.5"])
def test_what_is_no_whole_date_is_refused(text):
    with pytest.raises(InputError, match="is not a date with its year"):
        read_date(text)


@pytest.mark.parametrize(
    ("text", "days"),
    {
        **{"today": 0, "Wed": 0, "Tomorrow": 1, "next wednesday": 7, "last Wed": -7, "tues": 6},
        **{"Fri 8 Jan": 9, "Jan 8th": 9, "8.1.": 9, "1/13": 14, "28 Dec": -2, "1 week ago": -7},
        **{"in 10 days": 10, "8 Jan 2029": 740, "1/1": 2},
    }.items(),
)
def test_a_typed_date_may_go_by_today(text, days):
    assert (date_near(text, date(2026, 12, 30)) - date(2026, 12, 30)).days == days


@pytest.mark.parametrize(
    ("text", "why"),
    [("3/1", "3 Jan or 1 Mar"), *((text, "is not a date") for text in ("", "8", "Jan", "30 Feb"))],
)
def test_a_typed_date_is_never_guessed(text, why):
    with pytest.raises(InputError, match=why):
        date_near(text, date(2026, 12, 30))


def test_days_shut_are_typed_as_any_date_is_but_a_file_needs_their_years():
    typed = with_years("tomorrow, 2 Jan to 4 Jan; Dec 24, 2027", date(2026, 12, 30))
    assert write_dates(read_dates(typed)) == "2026-12-31, 2027-01-02 to 2027-01-04, 2027-12-24"
    with pytest.raises(InputError, match="with its year"):
        read_dates("tomorrow")


def test_the_order_of_day_and_month_is_the_files():
    with pytest.raises(AmbiguousDate, match="1 Feb 2027 or 2 Jan 2027"):
        read_date("01/02/2027")
    order = order_shown(["01/02/2027", "01/13/2027", "2027-01-05", ""])
    assert read_date("01/02/2027", order) == date(2027, 1, 2)
    assert read_date("02/02/2027") == date(2027, 2, 2)
    with pytest.raises(InputError, match="whose dates are month-first"):
        read_date("13/01/2027", order)


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Mon, Thu", {0, 3}),
        ("mondays and Thurs.", {0, 3}),
        ("Mon-Fri", {0, 1, 2, 3, 4}),
        ("Monday to Wednesday, Sa", {0, 1, 2, 5}),
        ("M/W/F", {0, 2, 4}),
        ("Fri – Mon", {4, 5, 6, 0}),
        ("weekdays", {0, 1, 2, 3, 4}),
        ("every day", set()),
        (["Tue", "fri"], {1, 4}),
    ],
)
def test_delivery_days_are_read_as_people_type_them(text, days):
    assert read_weekdays(text) == days


@pytest.mark.parametrize("text", ["T", "Month", "Mon-", "1, 4", "Mon-Wed-Fri"])
def test_a_doubtful_day_is_refused(text):
    with pytest.raises(InputError, match="not a day of the week"):
        read_weekdays(text)


def test_closed_dates_read_back_as_they_are_shown():
    dates = read_dates("24 Dec 2026 - 2 Jan 2027, March 29, 2027, 2027-05-27")
    assert len(dates) == 12
    assert read_dates(write_dates(dates)) == dates
    with pytest.raises(InputError, match="must run forwards"):
        read_dates("2027-01-02 to 2027-01-01")


@pytest.mark.parametrize(
    "text",
    [
        "Dienstag, 2. März 2027",
        "Di., 02.03.2027 um 14:05 Uhr",
        "mardi 2 mars 2027 à 14h05",
        "mar. 2 mars 2027",
        "martes, 2 de marzo del 2027",
        "terça-feira, 2 de março de 2027",
        "martedì 2 marzo 2027",
        "dinsdag 2 maart 2027",
        "di 2 mrt. 2027",
        "2027년 3월 2일 화요일",
        "2027. 3. 2. 오후 2:05:00",
        "2027-03-02(화)",
        "Mar 2, 2027 at 2:05 PM",
        "2027-03-02 14:05:00 +0100",
    ],
)
def test_dates_in_other_languages(text):
    assert read_date(text) == date(2027, 3, 2)
