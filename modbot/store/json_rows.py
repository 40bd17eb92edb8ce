"""A SQL aggregate that gathers rows into a JSON array of arrays, on either engine."""

from typing import Any

from sqlalchemy import Text
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.functions import FunctionElement


class JsonRows(FunctionElement[str]):
    """The given columns of a group's rows as JSON text, in no set order; `[]` for no rows."""

    type = Text()
    inherit_cache = True


@compiles(JsonRows, "sqlite")
def _for_sqlite(element: JsonRows, compiler: SQLCompiler, **options: Any) -> str:
    return f"json_group_array(json_array({compiler.process(element.clauses, **options)}))"


@compiles(JsonRows, "postgresql")
def _for_postgresql(element: JsonRows, compiler: SQLCompiler, **options: Any) -> str:
    columns = compiler.process(element.clauses, **options)
    return f"coalesce(json_agg(json_build_array({columns}))::text, '[]')"
