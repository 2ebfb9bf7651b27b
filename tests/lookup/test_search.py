import pytest
from hypothesis import given
from hypothesis import strategies as st


def top(index, question, limit=5):
    return [hit.block.id for hit in index.search(question, limit)]


def is_in(clause, articles):
    return any(f"{clause}.".startswith(f"{article}.") for article in articles)


@pytest.mark.parametrize("name", ["tuning", "held-out"])
def test_the_right_article_is_among_the_first_five_for_95_percent(index, questions, name):
    asked = questions[name]
    answered = sum(any(is_in(clause, articles) for clause in top(index, each)) for each, articles in asked.items())
    assert len(asked) >= 60
    assert answered / len(asked) >= 0.95


def test_each_question_names_articles_that_exist(index, questions):
    for articles in (articles for asked in questions.values() for articles in asked.values()):
        assert all(any(is_in(block.id, [article]) for block in index.blocks) for article in articles)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("鐵筋の繼手", "鉄筋の継手"),
        ("許容應力", "許容応力"),
        ("ｽﾀｰﾗｯﾌﾟ", "スターラップ"),
        ("ＷＩＮＤ", "wind"),
        ("第七十三條", "第73条"),
    ],
)
def test_forms_and_widths_give_the_same_first_clause(index, old, new):
    assert top(index, old, 1) == top(index, new, 1) != []


@pytest.mark.parametrize(
    ("word", "article"),
    [
        ("肋筋", "rc1931:78.4"),
        ("被厚", "rc1931:57"),
        ("填充", "rc1931:32"),
        ("撃衝", "rc1931:68.1"),
        ("突縁", "rc1931:85"),
        ("連續桁 彎曲率", "rc1931:82"),
        ("ケタの曲げ", "steel1956:26.3"),
        ("腹板 セン断", "steel1956:26.5"),
        ("ｾﾝ断 腹板", "steel1956:26.5"),
        ("ウオーカビリチー", "rc1931:25"),
        ("73条", "rc1931:73"),
        ("sigma_ca_bearing", "rc1931:73.2"),
    ],
)
def test_period_words_find_the_article(index, word, article):
    assert any(is_in(clause, [article]) for clause in top(index, word))


RULES = """clause 1  "彎曲率" / "A"
  source provision, shall, page 1
  summary "甲。" / "B."
clause 2  "凍害を受けた所" / "C"
  source provision, shall, page 1
  summary "乙。" / "D."
clause 3  "沓座" / "E"
  source provision, shall, page 1
  summary "丙。" / "F."
"""


def test_a_users_pack_is_searched_with_every_glossary(cli, office):
    rules = office(RULES, glossary='format = 1\n[terms]\n"沓座" = { en = "plinth" }')

    def found(question):
        return [each["clause"] for each in cli("search", question, "--rules", rules, "--limit", 999, "--json").json]

    assert "office:1" in found("曲げモーメント")
    assert found("plinths") == ["office:3"]
    assert "office:2" not in found("girder")  # 受けた is not けた


@pytest.mark.parametrize("command", [("search", "沓"), ("rules", "check")])
def test_a_bad_glossary_stops_the_command_with_its_place(cli, office, command):
    ran = cli(*command, "--rules", office(RULES, glossary="format = 9"))
    assert ran.code == 2
    assert "office/glossary.toml" in ran.err


def test_the_command_takes_several_words_and_says_what_the_summaries_are(cli):
    ran = cli("search", "lap", "splice", "--limit", 1)
    assert ran.out.startswith("rc1931:48.2")
    assert "model-written" in ran.out


def test_nothing_found_is_an_empty_list_and_nothing_asked_is_refused(cli):
    ran = cli("search", "zzzzq", "--json")
    assert (ran.code, ran.json) == (0, [])
    assert "Nothing was found" in ran.err
    assert cli("search", " ").code == 2


def test_the_original_wording_is_searched_when_it_is_at_hand(cli, sources):
    assert cli("search", "メキシコ", "--sources", sources, "--json").json[0]["clause"] == "railseismic:12.2"


@given(st.text(max_size=40))
def test_any_text_gives_hits_in_order(index, question):
    scores = [hit.score for hit in index.search(question)]
    assert scores == sorted(scores, reverse=True)


@pytest.mark.parametrize(
    ("question", "wanted"),
    [
        ("T桁橋", "rc1931:tee_bridge"),
        ("T-beam bridge", "rc1931:tee_bridge"),
        ("床版橋", "rc1931:slab_bridge"),
        ("鈑桁", "steel1956:girder"),
        ("鈑桁橋", "steel1956:girder_bridge"),
        ("影響線", "statics:line.1"),
        ("車両制限令", "vehicle:order.3.1"),
    ],
)
def test_a_bridge_is_found_by_its_name(index, question, wanted):
    assert wanted in top(index, question, 3)
