import pytest

from kijun.graph.folders import built_in_packs
from kijun.probe.run import probe, worth_probing


@pytest.mark.parametrize("pack", sorted(built_in_packs()))
def test_a_quick_probe_is_clean(book, pack):
    probed = [probe(book, name, count=4) for name in worth_probing(book, [pack])]
    assert [(each.calculation.name, finding.words.en) for each in probed for finding in each.findings] == []
    assert [each.calculation.name for each in probed if each.calculation.checks and not each.members] == []
