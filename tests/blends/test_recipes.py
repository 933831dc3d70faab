"""Blends by name and by recipe: spellings, datums, refusals, the cache and pickles."""

import pickle

import CoolProp.CoolProp as CP
import numpy as np
import pytest

import thermo_kernels as tk
from thermo_kernels import cycles
from thermo_kernels._api.engines import recipe_model
from thermo_kernels._api.recipes import checked, named_recipes
from thermo_kernels._loading.blends import blend_model
from thermo_kernels._simd import cache

RECIPE = {"R32": 0.689, "R1234yf": 0.311}


def test_every_predefined_blend_is_listed_or_lacks_a_pair():
    theirs = {name.removesuffix(".mix") for name in CP.get_global_param_string("predefined_mixtures").split(",")}
    theirs = {name for name in theirs if name.startswith("R") and not name.endswith(".MIX")}
    listed = {info.name for info in tk.fluids() if info.model == "mixture"}
    assert listed - theirs == {"Air", "R513B", "R514A", "R515A", "R515B", "R516A"}
    assert " ".join(sorted(theirs - listed)) == "R403A R403B R405A R413A R458A R461A R468A R468B R468C R473A"
    for name in theirs - listed:
        with pytest.raises(tk.UnknownFluidError, match=r"no mixing parameters for the pairs? \S+/"):
            tk.fluid(name)
    estimated = {info.name for info in tk.fluids() if "estimate after" in info.source}  # CoolProp refuses these
    for name in sorted(theirs & listed - estimated)[::8]:
        assert [*named_recipes()[name].fractions("mole").values()] == CP.AbstractState(
            "HEOS", f"{name}.mix"
        ).get_mole_fractions()


def test_spellings_default_models_and_components():
    for spelling in ("r-410a", "R 410 A", "R410A.mix", "HFC-410A"):
        assert tk.fluid(spelling) is tk.fluid("R410A", "mixture", "IIR")
    assert tk.fluid("R-507").name == "R507A" and tk.fluid("R508B.MIX").model == "mixture"
    with pytest.raises(tk.UnknownFluidError, match="Did you mean R410A or R410B"):
        tk.fluid("R410")
    assert [tk.fluid(name).model for name in ("R410A", "air", "R729", "R508B")] == [
        "mixture",
        "pseudo-pure",
        "pseudo-pure",
        "dupont2004",
    ]
    for model in ("mixture", "pseudo-pure"):
        assert tk.fluid("R410A", model).components == pytest.approx({"R32": 0.5, "R125": 0.5})
    assert tk.fluid("NH3").components == {"ammonia": 1.0}


def test_the_datum_is_iir_where_there_is_such_a_liquid():
    for fluid in (tk.fluid("R407C"), tk.blend(RECIPE), tk.blend({"R290": 1.0, "R32": 0.0})):
        assert fluid.props(("h", "s"), T=273.15, Q=0.0) == pytest.approx((2e5, 1e3), rel=1e-12)
    assert tk.blend(RECIPE, reference="NBP").props("h", p=101325.0, Q=0.0) == pytest.approx(0, abs=1e-6)
    assert tk.fluid("air", "mixture").reference is None


def test_a_recipe_is_the_named_blend_by_mass_by_mole_and_as_text():
    mine, named = tk.blend(RECIPE), tk.fluid("R454B")
    moles = dict(zip(RECIPE, CP.AbstractState("HEOS", "R454B.mix").get_mole_fractions(), strict=True))
    for fluid in (mine, tk.blend(moles, basis="mole")):
        assert fluid.components == pytest.approx(RECIPE, abs=1e-7)
        assert fluid.props("T", p=1e6, h=3e5) == pytest.approx(named.props("T", p=1e6, h=3e5), rel=1e-8)
    assert mine is tk.fluid(mine.name) is tk.fluid("r-32: 68.9 %, HFO-1234yf:31.1%") is pickle.loads(pickle.dumps(mine))


@pytest.mark.parametrize(
    ("components", "error", "words"),
    [
        ({"R32": 0.5, "R125": 0.4}, ValueError, "add up to 0.9"),
        ({"R32": 50, "R125": 50}, ValueError, "not percentages"),
        ({"R32": 1.5, "R125": -0.5}, ValueError, "between 0 and 1"),
        ({"R32": np.nan, "R125": 0.5}, ValueError, "between 0 and 1"),
        ({"R32": "0.5", "R125": 0.5}, TypeError, "one number"),
        ([("R32", 1.0)], TypeError, "names with fractions"),
        ({}, ValueError, "add up to 0"),
        ({"R290": 0.5, "propane": 0.5}, ValueError, "twice"),
        ({"R410A": 0.5, "R32": 0.5}, ValueError, "blend itself"),
        ({"R13B1": 0.5, "R32": 0.5}, ValueError, "no reference equation"),
        ({"R33": 0.5, "R32": 0.5}, tk.UnknownFluidError, "R33"),
        ({"R32": 0.5, "water": 0.5}, ValueError, "pair R32/Water"),
    ],
)
def test_a_bad_recipe_is_refused_with_its_fault(components, error, words):
    with pytest.raises(error, match=words):
        tk.blend(components)


@pytest.mark.parametrize("text", ["R32:0.5,R125", "R32:half,R125:0.5", "R32:0.5,R32:0.5", "mole:", ":"])
def test_an_unreadable_recipe_shows_the_form(text):
    with pytest.raises(ValueError, match="as in R32:0"):
        tk.fluid(text)


def test_a_fit_is_kept_and_a_damaged_one_is_made_again(tmp_path, monkeypatch):
    fits, fit = [], blend_model._fit
    monkeypatch.setattr(cache, "folders", lambda: iter([tmp_path]))
    monkeypatch.setattr(blend_model, "_fit", lambda *arguments: fits.append(1) or fit(*arguments))

    def surface():
        return recipe_model.__wrapped__(
            checked({"R32": 0.4, "R125": 0.6}, "mass"), "mine"
        ).boundary.surface.coefficients

    first = surface()
    np.testing.assert_array_equal(surface(), first)
    assert len(fits) == 1
    (file,) = tmp_path.glob("custom/blend_*")
    file.write_bytes(file.read_bytes()[:-100])
    np.testing.assert_array_equal(surface(), first)
    assert len(fits) == 2


def test_a_recipe_works_wherever_a_fluid_is_named(run):
    fluid = tk.blend(RECIPE)
    printed = run("state R32:68.9%,R1234yf:31.1% p=10bar Q=0.5 --props T --format csv")
    assert float(printed.split()[-1]) == pytest.approx(fluid.props("T", p=1e6, Q=0.5), rel=1e-9)
    assert "add up to 0.9" in run("table R32:0.5,R125:0.4", fails=True)
    run(f"table {fluid.name} -o table.xlsx")
    design = {"T_evap": 270.0, "T_cond": 320.0, "eta_s": 0.7}
    assert cycles.vapor_compression(fluid.name, **design).cop == cycles.vapor_compression(fluid, **design).cop
