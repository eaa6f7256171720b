from stillwave.report.study.figure_files import file_stem


def test_a_figures_file_is_named_for_what_it_shows():
    assert file_stem("spectra alpha_area Sit - rest", set()) == "spectra_alpha_area_sit_minus_rest"


def test_names_that_a_file_cannot_tell_apart_or_hold_get_stems_of_their_own():
    taken = set()
    for name in ["a b", "a/b", "A_b", "../a b", "ü" * 200, "ü" * 201]:
        stem = file_stem(name, taken)
        assert stem not in taken
        assert stem.replace("_", "").isalnum()
        assert len(stem.encode()) < 200
        taken.add(stem)
