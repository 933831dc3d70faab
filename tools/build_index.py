"""Write thermo_kernels/data/index.json, which lets the library list and find fluids without opening their files.

It also checks that no name, alias or entry of data/synonyms.toml stands for two fluids. It fits every named
blend that is not in the cache, which takes a few minutes.

python -m tools.build_index
"""

import dataclasses
import json

from thermo_kernels._api.engines import recipe_model
from thermo_kernels._api.names import DATA, MODELS, fluids, name_key, synonyms_of
from thermo_kernels._api.recipes import named_recipes
from thermo_kernels._loading.files.fluid_file import read_model, read_text


def index_text() -> str:
    records = [read_model(read_text(path), path).info for path in DATA.glob("*/*.toml")]
    aliases = {info.name: info.aliases for info in records}
    listed = {info.name: info for info in fluids() if info.model == "mixture"}
    for name, recipe in named_recipes().items():
        if not recipe.missing_pairs():
            info = recipe_model(recipe, name, listed.get(name)).info
            records.append(dataclasses.replace(info, aliases=aliases.get(name, ())))
    records.sort(key=lambda info: (MODELS.index(info.model), info.name.casefold()))
    records.sort(key=lambda info: (info.name, info.model) == ("Air", "mixture"))
    owners: dict[str, str] = {}
    for info in records:
        for spelling in (info.name, *info.aliases, *synonyms_of(info.name)):
            if owners.setdefault(name_key(spelling), info.name) != info.name:
                raise ValueError(f"{spelling!r} names both {info.name} and {owners[name_key(spelling)]}")
    return "[\n" + ",\n".join(json.dumps(dataclasses.asdict(info), ensure_ascii=False) for info in records) + "\n]\n"


if __name__ == "__main__":
    (DATA / "index.json").write_text(index_text(), encoding="utf-8")
