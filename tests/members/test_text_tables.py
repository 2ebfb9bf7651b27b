import math

import pytest

from kijun.members import decoding
from kijun.problems import KijunError

pytestmark = pytest.mark.usefixtures("either_reader")

HEAD = "id,calc,b [cm],d [cm],As [cm2],M [t*m],sigma_28 [kgf/cm2]"
G1 = "G1,rc1931.rect,30,55,15.2,6.5,160"
G2 = "G2,rc1931.rect,35,70,24.5,19.5,160"
CLEAN = f"{HEAD}\n{G1}\n{G2}\n"
JAPANESE = "部材名,照査,幅(cm),有効高さ(cm),As,M(t・m),σ28(kg/cm2),備考\n主桁,rc1931.rect,30,55,4-φ22,6.5,160,表の十\n"


def test_the_three_office_files_agree(read, office_inputs):
    files = sorted(office_inputs.iterdir())
    assert len(files) == 3
    for path in files:
        table = read(path.read_bytes(), path.name)
        assert (table.ids, table.statuses) == (["G1", "G2", "007"], ["ok", "ng", "ok"])
        stresses = [member["values"][name]["value"] for member in table.results for name in ("sigma_c", "sigma_s")]
        assert stresses == pytest.approx([40.85, 898.7, 63.19, 1318.8, 37.33, 837.2], rel=5e-4)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp932", "euc_jp", "utf-16", "utf-16-le", "utf-16-be"])
def test_encodings_and_line_ends(read, encoding, end):
    table = read(JAPANESE.replace("\n", end).encode(encoding))
    assert (table.ids, table.statuses, table.given("M")) == (["主桁"], ["ok"], [650_000])


def test_an_encoding_that_could_be_either_is_named(read):
    table = read(CLEAN.replace("G1", "床版").encode("euc_jp"))
    assert table.ids[0] == "床版"
    assert "EUC-JP" in table.notes


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.rstrip(),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", ";").replace(".5", ",5").replace(".2", ",2"),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
        f"試験橋,,\n照査,照査担当者\n部材名,主桁\n\n{HEAD}\n\n{G1}\n,,,,,,\n{G2}\n\n※単位に注意\n",
        f"{HEAD}\n{G1}\n{HEAD}\n【側径間】\n{G2}\n",
        f"{HEAD}\n{G1},\n{G2},\n",
        f",{HEAD}\n0,{G1}\n1,{G2}\n",
        f'No.,{HEAD},備考,# 旧 b [cm]\n1,{G1},"a, ""b""\nc",25\n2,{G2},径 1" の孔,\n3,,,,,,,,空き,\n',
        f"id,calc,b,d,As,M,sigma_28\n単位,-,(cm),[cm],㎠,t-m,kg/cm2\n{G1}\n{G2}\n",
        f"部材名,照査,寸法,,鉄筋,断面力,材料\n,,b,d,As,M,σ28\n,,cm,cm,cm2,t·m,kg/cm2\n{G1}\n{G2}\n",
        f"部材名,照査,幅,有効高さ,鉄筋の断面積,曲げモーメント,材齢28日の圧縮強度\n{CLEAN}",
        CLEAN.replace("rc1931.rect", "ＲＣ１９３１．ｒｅｃｔ"),
    ],
)
def test_the_same_as_a_clean_file(read, text):
    assert read(text).results == read(CLEAN).results
    assert read(text).statuses == ["ok", "ng"]


def test_ids_are_kept_as_typed(read):
    ids = ["007", "7", "1-2", "1e3", "1.0", "#1", "=A1", "NA", "null", "Ｇ１"]
    table = read("\n".join([HEAD, *(G1.replace("G1", each) for each in ids)]))
    assert (table.ids, set(table.statuses)) == (ids, {"ok"})


@pytest.mark.parametrize("name", ["1月2日", "2-Jan", "2001/2/3", "#REF!", "", "-"])
def test_an_id_that_is_none(read, name):
    assert read(CLEAN.replace("G1", name)).statuses == ["error", "ng"]


def test_an_id_merged_over_load_cases(read):
    head = "部材,照査,荷重ケース,b [cm],d [cm],As,M [t*m],σ28 [kg/cm2],地震時\n"
    table = read(
        head + "G1,rc1931.rect,常時,30,55,4-φ22,11,160,×\n,,地震時,30,55,4-φ22,11,160,○\n,,風,,55,4-φ22,1,160,\n"
    )
    assert (table.ids, table.statuses) == (["G1"] * 3, ["ng", "ok", "incomplete"])


def test_every_row_of_a_repeated_id_and_case_is_an_error(read):
    table = read(f"{HEAD},case\n{G1},a\n{G1},b\n{G2},a\n{G1.replace('G1', ' Ｇ１')},a\n")
    assert table.statuses == ["error", "ok", "ng", "error"]
    assert "more than once" in table.said(3)


def test_a_bad_cell_marks_its_own_row_and_is_found_there(read):
    table = read(f'title\n\n{HEAD},note\n{G2},"two\nlines"\n\n{G1.replace("55", "5S")},\n')
    assert table.statuses == ["ng", "error"]
    assert table.members.place(1, "d").en == "t.csv, row 6, column D"
    assert table.members.typed(0)["M"] == "19.5 t*m"


@pytest.mark.parametrize(
    ("header", "cell", "said"),
    [
        ("siesmic", "○", "Did you mean seismic"),
        ("As_cc [cm2]", "5", "Did you mean As_c"),
        ("圧縮鉄筋", "2-φ16", "As_c"),
        ("N [t]", "50", "no input 'N [t]'"),
        ("B [mm]", "300", "given twice"),
        ("As_c", "5", "no unit"),
        ("As_c [cm]", "5", "wrong dimension"),
        ("As_c [cn2]", "5", "Unknown unit"),
        ("As_c (D22)", "4", "Unknown unit"),
        ("", "2-φ16", "under no header"),
    ],
)
def test_a_column_that_could_be_dropped_is_reported(read, header, cell, said):
    table = read(f"{HEAD},{header}\n{G1},{cell}\n{G2},\n")
    assert table.statuses == ["error", "ng"]
    assert said in table.said()


def test_a_near_miss_marks_only_the_rows_that_lack_the_input(read):
    table = read(f"{HEAD},seismic,siesmic\n{G1},×,○\n{G2},,○\n")
    assert table.statuses == ["ok", "error"]
    assert "siesmic" in table.notes


def test_other_columns_are_skipped_and_named(read):
    table = read(f"{HEAD},路線名,架設年,備考\n{G1},本線,1935,x\n")
    assert table.statuses == ["ok"]
    assert [name in table.notes for name in ("H 路線名", "I 架設年", "備考")] == [True, True, False]


def test_a_header_and_a_units_row_that_disagree(read):
    table = read(f"{HEAD}\n,,mm,cm,cm2,t*m,kg/cm2\n{G1}\n")
    assert "two units" in table.said()


def test_a_comma_that_was_not_quoted_does_not_shift_the_row(read):
    table = read(f"{HEAD},備考\n{G1.replace('6.5', '1,200')},\n{G2},\n")
    assert table.statuses == ["error", "ng"]
    assert "more cells than the header" in table.said()


@pytest.mark.parametrize(
    ("delimiter", "width", "area", "moment", "expected"),
    [
        (",", '"1,200"', "15", "6", 1200),
        (",", '"1,200"', '"15,2"', "6", None),
        (";", "1,200", "15", "6", None),
        (";", "1.200", "15", "6", None),
        (";", "1,200", "15,2", "6", 1.2),
        (";", "1,200", "15.2", "6", 1200),
        (";", "1.200", "15,2", "6", None),
        (";", "1.200", "15,2", "1.000,5", 1200),
        (";", "1.200 cm", "15,2", "1.000,5", None),
        (";", "1,200 cm", "15,2", "6", None),
        (";", "1,200", "15,2", "6.5", None),
        (";", "1,200", "15", "6500", None),
        (";", "30,125", "15", "6500", 30.125),
        (";", "30.125", "15", "6500", 30.125),
        ("\t", "1,200", "15", "6", None),
        ("\t", "1,200", "15.2", "6", 1200),
        ("\t", "1.200", "15", "6", 1.2),
    ],
)
def test_a_mark_is_read_only_where_the_table_settles_it(read, delimiter, width, area, moment, expected):
    cells = ["G1", "rc1931.rect", width, "55", area, moment, "160"]
    table = read(HEAD.replace(",", delimiter) + "\n" + delimiter.join(cells))
    if expected is None:
        assert table.statuses == ["error"]
        assert "could be 1200" in table.said()
    else:
        assert table.given("b") == [expected]


def test_calculations_mix_and_an_unknown_one_marks_its_row(read):
    rows = [
        f"{G1},,",
        "L,steel1956.l_load,,,,,,一等橋,30",
        f"{G2.replace('rect', 'rcet')},,",
        "X,rc1931.rect,30,55,15,6,160,first,",
    ]
    table = read("\n".join([f"{HEAD},bridge_class,span [m]", *rows]))
    assert table.statuses == ["ok", "incomplete", "error", "error"]
    assert "rc1931.rect" in table.said(2)


def test_with_no_id_and_no_calc_column(read):
    table = read("b,d,As,M,σ28\ncm,cm,cm2,t*m,kg/cm2\n30,55,15.2,6.5,160\n\n35,70,24.5,19.5,160\n", calc="rc1931.rect")
    assert (table.ids, table.statuses) == (["3", "5"], ["ok", "ng"])


def test_waivers_and_decisions(read):
    rows = [f"{G2},担当者,補強済み", f"{G2.replace('G2', 'G3')},担当者,", f"{G1},,"]
    table = read("\n".join([f"{HEAD},waive.concrete.by,照査省略.concrete.理由", *rows]))
    assert table.statuses == ["ng", "error", "ok"]
    assert table.results[0]["checks"]["concrete"]["waiver"] == {"by": "担当者", "reason": "補強済み", "unwaived": "ng"}
    table = read(
        "id,grade,t [mm],A_n [cm2],phi_t,phi_t.by,phi_t.reason\nT,SS400,12,30,0.9,責任技術者,解説\n",
        calc="composite1997.tension",
    )
    assert table.results[0]["inputs"]["phi_t"]["decision"] == {"by": "責任技術者", "reason": "解説"}


def test_lists_in_cells(read):
    text = "id,delta_f [tf/cm2],cycles,m,delta_F [kgf/cm2]\nF1,0.9; 0.6,100000; 500000,3,660\nF2,0.9,1000,3,660\n"
    assert read(text, calc="composite1997.fatigue").given("delta_f") == [[900, 600], [900]]


def test_rows_keep_their_meaning_across_pieces(read, monkeypatch):
    monkeypatch.setattr(decoding, "PIECE_BYTES", 211)
    cells = 'rc1931.rect,"1,000",55,4-φ22,6.5,160,"備考\r\n続き"'
    rows = [f"{f'桁{n // 5}' if n % 5 == 0 else ''},{cells},{n % 5}" for n in range(40)] + [f"桁0,{cells},0"]
    table = read("\r\n".join([f"{HEAD},note,case", *rows]).encode("cp932"))
    assert table.ids == [f"桁{n // 5}" for n in range(40)] + ["桁0"]
    assert table.statuses == ["error", *["ok"] * 39, "error"]
    assert table.members.place(40).en == "t.csv, row 42"


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "empty"),
        (HEAD, "no members"),
        (f"{HEAD}\n,,,,,,\n", "no members"),
        (G1, "No header row"),
        ("id,b [cm]\nG1,30", "--calc"),
        ("部材,部材名,calc\nG1,G1,x", "both the id"),
        (f'{HEAD}\n{G1}\n"{G2}\n{G2}\n', "row 3: A quote"),
        (f"{CLEAN}{HEAD.replace('t*m', 'kN*m')}\n{G1}\n", "row 4: A different header"),
        (f"{CLEAN},,mm,mm,mm2,kN*m,MPa\n{G1}\n", "row 4: A different header"),
        (JAPANESE.encode() + b"\xff\xfe\n", "line 3: There are bytes"),
        (CLEAN.encode() + b"\0\0", "not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "password"),
    ],
)
def test_files_that_cannot_be_read_as_members(read, content, said):
    with pytest.raises(KijunError, match=said):
        read(content)


def with_bars(bars):
    return f"{HEAD}\n{G1.replace('15.2', bars)}\n"


@pytest.mark.parametrize("bars", ["φ16@12.5", "φ16@20", "φ16@125+φ9ctc30"])
def test_a_spacing_that_may_be_in_cm_needs_its_unit(read, bars):
    table = read(with_bars(bars))
    assert table.statuses == ["error"]
    assert "could be in mm or in cm" in table.said()


@pytest.mark.parametrize(
    ("bars", "count"),
    [("φ20@12.5cm", 2.4), ("φ20@40mm", 7.5), ("φ20@50", 6), ("4-φ20mm", 4), ("φ20×4本", 4), ("20φ-4本", 4)],
)
def test_bars_with_units_or_with_the_count_last(read, bars, count):
    assert read(with_bars(bars)).given("As") == [pytest.approx(count * math.pi)]


@pytest.mark.parametrize("bars", ["2-φ20×4本", "φ20×4", "φ20-0本"])
def test_a_count_that_is_in_doubt_is_refused(read, bars):
    assert read(with_bars(bars)).statuses == ["error"]


@pytest.mark.parametrize("factor", ["×1000", "(×10³)", "x10^5", "千kg-m"])
def test_a_multiplier_under_a_header_is_never_dropped(read, factor):
    table = read(f"id,calc,b,d,As,M,sigma_28\n,,,,,{factor},\n,,cm,cm,cm2,kg-m,kg/cm2\n{G2}\n")
    assert table.statuses == ["error"]
    assert "multiplier" in table.said()


@pytest.mark.parametrize("word", ["なし", "×", "該当なし", "N/A", "○", "〃", "FALSE"])
def test_a_word_for_nothing_waives_nothing(read, word):
    waiving = ",".join(f"waive.{check}.{part}" for check in ("concrete", "steel") for part in ("by", "reason"))
    table = read(f"{HEAD},{waiving}\n{G2}{f',{word}' * 4}\n")
    assert table.statuses == ["error"]
    assert "who made it and why" in table.said()


def test_a_ditto_mark_is_no_id(read):
    table = read(f"case,{HEAD}\n常時,{G1}\n地震時,{G1.replace('G1', '〃')}\n")
    assert table.statuses == ["ok", "error"]
    assert "ditto" in table.said(1)


def test_a_member_above_the_header_is_named_and_a_title_is_not(read):
    table = read(f"試験橋,支間,10\n{G2}\n{HEAD}\n{G1}\n")
    assert table.notes == "t.csv, row 2: skipped, because it is above the header."


def test_a_column_of_the_offices_own_results_is_not_taken_for_a_slip(read):
    table = read(f"{HEAD},σc [kg/cm2]\n{G1},40.9\n")
    assert "the calculation works out" in table.said()


def test_rules_that_do_not_link_stop_the_run_and_are_named(cli, tmp_path):
    cli("rules", "init", tmp_path / "rules", "--new", "office")
    (tmp_path / "rules/office/clauses.rule").write_text(
        'clause 1 "条" / "Article"\n  source provision, shall\n  summary "要約" / "Summary"\n'
        '  input b [kgf] > 0 "力" / "Force"\n'
        "  amend sigma_ca of rc1931:73.1 before rc1931:75 when b < 40 [kgf]: times 0.9\n",
        encoding="utf-8",
    )
    (tmp_path / "t.csv").write_text(CLEAN)
    ran = cli("check", tmp_path / "t.csv", "--rules", tmp_path / "rules")
    assert (ran.code, ran.out) == (2, "")
    assert ".rule" in ran.err


def test_an_input_is_not_read_from_the_first_of_several_columns_under_its_header(read):
    head = "id,calc,b [cm],d [cm],As [cm2],M [t*m],,sigma_28 [kgf/cm2],\n"
    row = "G1,rc1931.rect,30,55,15.2,5,9,160,"
    table = read(f"{head},,,,,死荷重,活荷重,,\n{row}\n")
    assert table.statuses == ["error"]
    assert "The header of M stands over more than one column" in table.said()
    assert read(f"{head},,,,,M,#活荷重,σ28,判定\n{row}OK\n").statuses == ["ok"]


def test_a_unit_after_the_word_for_it_counts(read):
    assert read(f"{HEAD.replace('b [cm]', 'b')}\n,,（単位：mm）,,,,\n{G1}\n").given("b") == [3]
    assert read(f"{HEAD}\n,,単位:mm,,,,\n{G1}\n").statuses == ["error"]
