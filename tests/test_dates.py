import pytest

from kijun.dates import date_text, parse_date


@pytest.mark.parametrize(
    "written",
    ["1981-06-01", "1981/6/1", "1981.6.1", "１９８１年６月１日", "昭和56年6月1日", "s56.6.1", "1981-06-01 00:00:00"],
)
def test_ways_to_write_one_day(written):
    assert parse_date(written) == 29738  # as Excel numbers it
    assert date_text(29738) == "1981-06-01"


@pytest.mark.parametrize(("written", "day"), [("平成元年1月8日", "1989-01-08"), ("明治23年4月1日", "1890-04-01")])
def test_eras(written, day):
    assert date_text(parse_date(written)) == day


@pytest.mark.parametrize(
    "written",
    ["1981", "29738", "1981-06", "56/6/1", "6/1/1981", "1981-02-30", "1981-06/01", "平成元年1月7日", "T56.6.1"],
)
def test_what_is_not_one_certain_day_is_refused(written):
    assert parse_date(written) is None
