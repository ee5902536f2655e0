import subprocess
import sys

import scipy.special

from xlcovid.methods import special


def test_the_daily_workbooks_functions_come_without_their_package_which_can_still_be_imported():
    program = (
        "import sys; from xlcovid.methods.special import function\n"
        "names = 'gammaincc', 'gammaincinv', 'ndtr'\n"
        "found = [function(name) for name in names]\n"
        "assert 'scipy.special' not in sys.modules\n"
        "import scipy.special\n"
        "assert found == [getattr(scipy.special, name) for name in names]"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_any_other_comes_from_the_package():
    assert special.function("stdtrit") is scipy.special.stdtrit
