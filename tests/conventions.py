"""The CF conventions, as IOOS's checker reads them."""

import warnings

from compliance_checker.runner import CheckSuite, ComplianceChecker


def assert_follows_cf(path, scratch):
    report = scratch / "report.txt"
    with warnings.catch_warnings():
        for category in (UserWarning, DeprecationWarning):
            warnings.simplefilter("ignore", category)
        CheckSuite.load_all_available_checkers()
        passed, errors = ComplianceChecker.run_checker(
            str(path), ["cf:1.8"], 0, "strict", output_filename=str(report)
        )
    assert passed, report.read_text()
    assert not errors
