"""Find words and names for which the field has better ones.

`python tests/plain_words.py PATH...` lists them, and `workflow/test_manual.py` allows none.
"""

import ast
import re
import sys
from pathlib import Path

# Each pattern, and what to write instead.
WORDS = {
    r"\bclearly\b|\b(?:a|no|is|are|not|be) clear\b|\bclear (?:cluster|finding|result|differen)": (
        "significant"
    ),
    r"95% interval": "95% CI",
    r"differ in the difference": "interaction",
    r"\bnuisances?\b|\bdull\b|\brivals?\b": "confound, covariate",
    r"\ballowing for\b|\bat equal (?:age|level)|\bcontrolled p\b": "adjusted for",
    r"\bstretch(?:es)?\b": "segment",
    r"\bpieces?\b": "block, epoch",
    r"\bsittings?\b": "session",
    r"(?<!time )(?<!time-)(?<!of )\bcourses?\b": "time course",
    r"\bshares? of\b|\b(?:a|the|this|its|their|whose|larger|smaller|\w+'s) shares?\b": "proportion",
    r"\blikeness(?:es)?\b|\blikest\b": "spatial correlation, best-matching",
    r"\bmains hum\b": "line noise",
    r"\bloud\w*|\bspoil\w*|\bjunk\b": "high-amplitude, contaminated, unusable",
    r"\bsound (?:channels|electrodes?|EEG|features?|data|seconds?)\b": "good",
    r"\bleft out\b|\bleaves? out\b|\bleaving out\b": "excluded, rejected, omitted",
    r"\bneeds? a look\b": "flagged for review",
    r"\boverrul\w+": "override",
    r"\bforwardness\b": "anteriorisation",
    r"\bstanding surrogate's\b": "travelling-wave alpha power",
    r"\bbeyond chance\b": "above chance",
    r"(?<!within-)(?<!between-)\bsubjects?\b(?!-)": "participant",
}
VAGUE_NAMES = {"own", "each", "told", "found", "apart"}
# Public names stay as released: code spans, links' targets, placeholders, quoted or dotted names.
PUBLIC_NAMES = re.compile(
    r"```.*?```|`[^`\n]*`|\]\([^)]*\)|\{[^{}\n]*\}|<\w+>|[\"“'][\w-]+[\"”']|\w+(?:[._/]\w+)+",
    re.DOTALL,
)


def jargon(text):
    """Each wrong word in a text, with its surroundings and what to write instead."""
    prose = " ".join(PUBLIC_NAMES.sub("X", text).split())
    return [
        f"“{prose[max(match.start() - 25, 0) : match.end() + 25]}”: write {better}"
        for pattern, better in WORDS.items()
        for match in re.finditer(pattern, prose, re.IGNORECASE)
    ]


def in_python(source):
    """The jargon in what a module may show to a user, and its vague names."""
    tree = ast.parse(source)
    docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    queries = {
        argument
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "query"
        for argument in ast.walk(node)
    }
    not_shown = docstrings | queries
    for node in ast.walk(tree):
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        if is_text and " " in node.value and node not in not_shown:
            yield from (f"line {node.lineno}: {problem}" for problem in jargon(node.value))
        if _name_given_by(node) in VAGUE_NAMES:
            yield f"line {node.lineno}: say what `{_name_given_by(node)}` holds"


def _name_given_by(node):
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        return node.id
    return node.arg if isinstance(node, ast.arg) else None


def in_file(path):
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".py":
        return list(in_python(text))
    if path.suffix == ".yaml":
        return jargon(" ".join(re.findall(r"#.*", text)))
    return jargon(text)


def files_under(path):
    candidates = sorted(path.rglob("*")) if path.is_dir() else [path]
    return [file for file in candidates if file.suffix in (".py", ".md", ".yaml", ".rst")]


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        for file in files_under(Path(argument)):
            for problem in in_file(file):
                print(f"{file}: {problem}")
