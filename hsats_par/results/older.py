"""Gives the tables of an earlier release the columns that were added since."""

import pyarrow as pa

from hsats_par.results.manifest import Manifest
from hsats_par.results.schemas import KEY, SCHEMAS, SETTINGS


def with_later_columns(found: pa.Table, table: str, manifest: Manifest) -> pa.Table:
    """The settings come from the manifest. Any other column that is missing is null."""
    schema, present = SCHEMAS[table], found.column_names
    missing = [column for column in schema if column.name not in present]
    if not missing:
        return found
    by_key = {
        setup.key: dict(zip(SETTINGS, manifest.settings_of(setup), strict=True)) for setup in manifest.setups
    }
    settings = [by_key[key] for key in zip(*(found[name].to_pylist() for name in KEY), strict=True)]
    for column in missing:
        found = found.append_column(column, pa.array([row.get(column.name) for row in settings], column.type))
    return found.select([*schema.names, *(name for name in present if name not in schema.names)])
