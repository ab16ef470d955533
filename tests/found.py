"""Tests read a finding's kind and figures. Its sentence may be reworded."""


def kinds(result):
    return [finding.kind for finding in result.findings]


def found(result, kind):
    """The result's one finding of this kind."""
    (finding,) = (finding for finding in result.findings if finding.kind == kind)
    return finding
