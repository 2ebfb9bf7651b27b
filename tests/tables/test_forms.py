"""`kijun new`: every blank form reads back, and once filled in it gives the member's result."""

import csv
import io
import tomllib

import openpyxl
import pytest

from kijun.evaluate.run import Run
from kijun.evaluate.status import Status
from kijun.members.cells import read_cell
from kijun.members.headers import Header, matcher_for
from kijun.members.read import members_from_bytes
from kijun.tables.form_sheet import xlsx_form
from kijun.tables.forms import csv_form, form_columns, toml_form

G2 = {"b": 35, "d": 70, "As": "5-φ25", "M": 1_950_000, "sigma_28": 160, "seismic": "×"}
FORMS = {
    "toml": lambda calculation: toml_form(calculation).encode(),
    "csv": lambda calculation: csv_form(calculation, "ja"),
    "xlsx": lambda calculation: xlsx_form(calculation, "ja"),
}


@pytest.mark.parametrize("suffix", FORMS)
def test_every_blank_form_reads_back_with_nothing_given(book, suffix):
    for calculation in map(book.calculation, book.calc_names()):
        members = members_from_bytes(FORMS[suffix](calculation), f"form.{suffix}", book)
        assert (list(members.ids), list(members.calcs), members.typed(0)) == (["M1"], [calculation.name], {})
        on_sheets = {name for name, each in calculation.inputs.items() if each.fields and suffix == "xlsx"}
        assert set(members.groups[0].batch.columns) == set(calculation.inputs) - on_sheets, calculation.name
        assert not members.notes
        needs_input = any(each.default is None for each in calculation.inputs.values())
        assert Run(members).codes[0] == (Status.INCOMPLETE if needs_input else Status.OK), calculation.name


@pytest.mark.parametrize("lang", ["ja", "en"])
def test_every_choice_that_a_form_offers_reads_as_its_own_option(book, lang):
    for calculation in map(book.calculation, book.calc_names()):
        for column in form_columns(calculation, lang)[3:]:
            quantity = calculation.inputs[matcher_for(calculation).match(Header((column.header,))).name]
            expected = [1, 0] if quantity.kind == "yes/no" else [option.code for option in quantity.options]
            if not column.header.endswith((".by", ".reason")):
                assert [read_cell(quantity, choice) for choice in column.choices] == expected


def fill_toml(path):
    text = path.read_text(encoding="utf-8")
    for name, unit in {"b": "cm", "d": "cm", "As": "", "M": "kgf*cm", "sigma_28": "kgf/cm2"}.items():
        text = text.replace(f'\n{name} = ""', f'\n{name} = "{G2[name]} {unit}"')
    path.write_text(text, encoding="utf-8")


def fill_csv(path):
    rows = list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"))))
    rows[-1] = [G2.get(header.split()[0], cell) for header, cell in zip(rows[0], rows[-1], strict=True)]
    with path.open("w", encoding="cp932", newline="") as file:  # as Japanese Excel saves it
        csv.writer(file).writerows(rows)


def fill_xlsx(path):
    book = openpyxl.load_workbook(path)
    for header in book.active[1]:
        book.active.cell(4, header.column, G2.get(header.value.split()[0]))
    book.save(path)


@pytest.mark.parametrize(("suffix", "fill"), [("toml", fill_toml), ("csv", fill_csv), ("xlsx", fill_xlsx)])
def test_a_form_that_is_filled_in(cli, tmp_path, suffix, fill):
    path = tmp_path / f"桁.{suffix}"
    assert cli("new", "rc1931.rect", "-o", path).code == 0
    fill(path)
    (member,) = cli("check", path, "--json").json["members"]
    assert (member["status"], member["values"]["sigma_c"]["value"]) == ("ng", pytest.approx(63.19, abs=0.005))


def test_a_sheet_has_both_labels_units_and_drop_downs(book):
    form = openpyxl.load_workbook(io.BytesIO(xlsx_form(book.calculation("steel1956.l_load"), "ja"))).active
    columns = {cell.value: cell.column_letter for cell in form[1]}
    label = book.calculation("steel1956.l_load").inputs["span"].label
    assert form[columns["span [m]"] + "2"].value == f"{label.ja}\n{label.en}"
    lists = {str(rule.sqref)[0]: rule.formula1 for rule in form.data_validations.dataValidation}
    assert lists[columns["bridge_class"]] == '"一等橋,二等橋"'
    assert form.column_dimensions["A"].number_format == "@"  # 007 stays 007


def test_choices_too_long_for_a_rule_go_on_a_hidden_sheet(make_book):
    options = "".join(f'    option option_with_a_long_name_{n}  "選択{n}" / "Choice {n}"\n' for n in range(20))
    rules = make_book(
        f'calc many  "多" / "Many"\n  summary "多" / "Many"\n  input kind  "=種" / "Kind"\n{options}  results kind\n'
    )
    content = xlsx_form(rules.calculation("test.many"), "en")
    form, choices = openpyxl.load_workbook(io.BytesIO(content)).worksheets
    assert form.data_validations.dataValidation[-1].formula1 == "'#choices'!$A$1:$A$20"
    assert (choices.sheet_state, choices["A20"].value) == ("hidden", "option_with_a_long_name_19")
    assert list(members_from_bytes(content, "form.xlsx", rules).ids) == ["M1"]
    assert form["D2"].data_type == "s"
    assert ",'=種" in csv_form(rules.calculation("test.many"), "en").decode()


def test_with_no_file_the_form_is_printed(cli):
    (member,) = tomllib.loads(cli("new", "composite1997.tension").out)["members"]
    assert member["phi_t"] == {"value": "", "by": "", "reason": ""}


def test_a_form_never_replaces_a_file(cli, tmp_path):
    path = tmp_path / "form.csv"
    path.write_text("filled in")
    ran = cli("new", "rc1931.rect", "-o", path)
    assert (ran.code, path.read_text()) == (2, "filled in")
    assert "exists already" in ran.err


@pytest.mark.parametrize(
    ("calc", "name", "said"), [("rc1931.rcet", "f.csv", "Did you mean rc1931.rect"), ("rc1931.rect", "f.xls", ".xlsx")]
)
def test_what_cannot_be_written(cli, tmp_path, calc, name, said):
    ran = cli("new", calc, "-o", tmp_path / name)
    assert (ran.code, list(tmp_path.iterdir())) == (2, [])
    assert said in ran.err
