import handmade
import pytest
from handmade import solved

import calliope_like as cl


def lines(path):
    return path.read_text(encoding="utf-8").splitlines()


def test_each_array_is_a_file_in_long_form(tmp_path):
    solved(handmade.model(formulation="calliope")).to_csv(tmp_path / "out")
    assert lines(tmp_path / "out/results_output.csv") == [
        "plant,year,output",
        *("coal,2030,10.0", "coal,2040,12.0", "gas,2030,0.0", "gas,2040,8.0"),
    ]
    assert lines(tmp_path / "out/results_total.csv") == ["0", "75.0"]
    assert lines(tmp_path / "out/inputs_limit.csv") == ["plant,limit", "coal,12.0"]
    assert lines(tmp_path / "out/inputs_allowed.csv") == ["plant,allowed", "coal,True", "gas,True"]
    assert "termination_condition: optimal" in (tmp_path / "out/attrs.yaml").read_text(encoding="utf-8")


def test_missing_rows_can_be_kept_and_odd_labels_are_quoted(tmp_path):
    with pytest.warns(cl.ModelWarning, match="only its inputs"):
        handmade.model(limit=("plant", {'Zürich, "old"': 1})).to_csv(tmp_path, dropna=False)
    assert lines(tmp_path / "inputs_limit.csv") == ["plant,limit", '"Zürich, ""old""",1.0', "coal,", "gas,"]
    assert lines(tmp_path / "inputs_kind.csv")[2:] == ["coal,fossil", "gas,"]


def test_energyrt_results_are_one_file_a_variable(tmp_path):
    solved(handmade.model(formulation="energyrt")).to_csv(tmp_path)
    index_files = {"variable_list", "raw_data_set", "log"}
    assert {path.stem for path in tmp_path.iterdir()} == {"output", "share", "spending", "total"} | index_files
    assert lines(tmp_path / "spending.csv") == ["plant,value", "coal,44.0", "gas,24.0"]


def test_a_folder_with_files_needs_leave_and_its_stale_files_are_named(tmp_path):
    (tmp_path / "results_old.csv").touch()
    model = solved(handmade.model())
    with pytest.raises(cl.ModelError, match="allow_overwrite"):
        model.to_csv(tmp_path)
    with pytest.warns(cl.ModelWarning, match=r"results_old\.csv"):
        model.to_csv(tmp_path, allow_overwrite=True)
    assert (tmp_path / "results_output.csv").exists()


def test_messageix_files_are_refused_for_other_formulations(tmp_path):
    with pytest.raises(cl.ModelError, match="for MESSAGEix models"):
        solved(handmade.model()).to_excel(tmp_path / "out.xlsx")


def test_text_that_begins_like_a_formula_is_marked_and_a_signed_number_is_not(tmp_path):
    prices = {"=1+1": -1, "@home": 2, "+x": 3, "-x": 4, "-1.5": 5, "a-b": 6}
    model = handmade.model("lookups: {note: {}}", price=("plant", prices), note=("plant", {"a-b": "=A1"}))
    with pytest.warns(cl.ModelWarning, match="no results"):
        model.to_csv(tmp_path / "out")
    written = set((tmp_path / "out" / "inputs_price.csv").read_text().splitlines()[1:])
    assert written == {"'=1+1,-1.0", "'@home,2.0", "'+x,3.0", "'-x,4.0", "-1.5,5.0", "a-b,6.0"}
    assert (tmp_path / "out" / "inputs_note.csv").read_text().splitlines()[1:] == ["a-b,'=A1"]
