"""Read, merge and check the config."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import yaml
from pydantic import ValidationError

from stillwave.errors import StudyError, suggestion
from stillwave.study.schema import Block
from stillwave.study.settings.reading import BidsCondition
from stillwave.study.text_files import CodePage, read_text

MAX_BYTES = 1_000_000
Checked = TypeVar("Checked", bound=Block)


class _TextLoader(yaml.SafeLoader):
    """Leaves every value but null as typed, for the schema to convert: `007` is not octal."""

    yaml_implicit_resolvers: ClassVar = {  # type: ignore[misc]
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith(":null")]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise yaml.MarkedYAMLError(None, None, "a key is not plain text", key.start_mark)
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(
                    None, None, f'"{key.value}" is set twice', key.start_mark
                )
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def read_config(path: Path, code_page: CodePage | None = None) -> dict[str, Any]:
    try:
        config = yaml.load(read_text(path, MAX_BYTES, code_page), Loader=_TextLoader)
    except (yaml.YAMLError, RecursionError, ValueError, LookupError, AttributeError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else str(path)
        cause = getattr(error, "problem", None) or "it is not valid YAML"
        raise StudyError(
            f"{place}: {cause}. Write each setting once, as `key: value`, and indent with spaces."
        ) from error
    if _size(config, MAX_BYTES) > MAX_BYTES:
        raise StudyError(f"{path}: its aliases repeat without end. Write the settings out.")
    if config is not None and not isinstance(config, dict):
        raise StudyError(f"{path}: it holds no settings. Write each one as `key: value`.")
    return config or {}


def _size(config: Any, limit: int) -> int:
    """How many values the config holds with its aliases written out, counted up to `limit`."""
    count = 0
    waiting = [config]
    while waiting and count <= limit:
        value = waiting.pop()
        inner = list(value.values()) if isinstance(value, dict) else value
        if isinstance(inner, list | tuple):
            count += len(inner)
            waiting += inner
    return count


def merge(earlier: Mapping[str, Any], later: Mapping[str, Any]) -> dict[str, Any]:
    """Blocks merge, and an empty block changes nothing; any other value replaces."""
    merged = dict(earlier)
    for key, value in later.items():
        if isinstance(merged.get(key), Mapping) and isinstance(value, Mapping | None):
            value = merge(merged[key], value or {})
        merged[key] = value
    return merged


def with_nulls(overrides: Any) -> Any:
    """Restore null in `--config` values, which Snakemake hands over as text."""
    if isinstance(overrides, Mapping):
        return {key: with_nulls(value) for key, value in overrides.items()}
    return None if overrides in ("null", "~") else overrides


def check_config(
    config: Mapping[str, Any], schema: type[Checked], defaults: Mapping[str, Any]
) -> Checked:
    """Convert the config to its schema, or raise every problem at once."""
    try:
        return schema.model_validate(config)
    except ValidationError as invalid:
        # A value that may take several forms fails once for each: they make one problem.
        by_setting: dict[tuple[str, ...], list[Any]] = {}
        for error in invalid.errors(include_url=False):
            by_setting.setdefault(_setting_at(error["loc"], config), []).append(error)
        raise StudyError(
            *(_describe(keys, errors, defaults) for keys, errors in by_setting.items())
        ) from None


def _setting_at(location: Sequence[Any], config: Any) -> tuple[str, ...]:
    keys = []
    for key in location:
        if not isinstance(config, Mapping) or key not in config:
            break
        keys.append(str(key))
        config = config[key]
    return tuple(keys)


def _describe(keys: tuple[str, ...], errors: list[Any], defaults: Mapping[str, Any]) -> str:
    name = ".".join(keys)
    if errors[0]["type"] in ("extra_forbidden", "invalid_key"):
        return f'config: "{name}" is not a setting.' + _nearest_setting(keys, defaults)
    wanted = dict.fromkeys(_wish(error) for error in errors)
    given = errors[0]["input"]
    shown = f' is "{given}", but' if isinstance(given, str | int | float) else ":"
    choices = [
        choice for e in errors for choice in e.get("ctx", {}).get("expected", "").split("'")[1::2]
    ]
    hint = suggestion(given, choices) if isinstance(given, str) else ""
    return f"config: {name or 'settings'}{shown} {', or '.join(wanted)}.{hint}"


def _wish(error: Any) -> str:
    if error["type"] in ("model_type", "dict_type"):
        return "it should be a block of `key: value` settings"
    if error["type"] in ("tuple_type", "missing"):
        return "it should hold a pair, written as [first, second]"
    if error["type"] == "string_type" and error["input"] is None:
        return 'it should be text; a name such as "null" needs its quotation marks'
    message = error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    return str(message.split(", unable to")[0])


def _nearest_setting(keys: tuple[str, ...], defaults: Mapping[str, Any]) -> str:
    if keys[:1] == ("conditions",):
        return suggestion(keys[-1], BidsCondition.model_fields) or " See the manual on BIDS."

    def names(block: Mapping[str, Any], prefix: str) -> list[str]:
        return [prefix + key for key in block] + [
            name
            for key, value in block.items()
            if isinstance(value, Mapping)
            for name in names(value, f"{prefix}{key}.")
        ]

    known = names(defaults, "")
    misplaced = [name for name in known if keys and name.endswith("." + keys[-1])]
    return (
        suggestion(".".join(keys), misplaced, similarity=0)
        or suggestion(".".join(keys), known)
        or " The workflow's own config.yaml lists them all."
    )
