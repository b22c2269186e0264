from support import assert_cases_agree


def test_every_reference_case_of_both_official_kernels(shared):
    files = sorted((shared / "cases" / "assembly").glob("*.json"))
    assert len(files) >= 14
    for path in files:
        assert_cases_agree(path)
