import subprocess
import sys

import scipy.special

from xlcovid.methods import special


def test_the_functions_come_without_their_package_which_can_still_be_imported():
    program = (
        "import sys; from xlcovid.methods.special import function\n"
        "names = 'gammaincc', 'gammaincinv', 'ndtr', 'stdtrit', 'betainc', 'betaincinv', 'pdtrc'\n"
        "found = [function(name) for name in names]\n"
        "assert 'scipy.special' not in sys.modules\n"
        "import scipy.special, scipy.stats\n"
        "with scipy.special.errstate(all='raise'): scipy.special.ellip_harm_2(5, 8, 2, 1, 10)\n"
        "assert scipy.stats.t.ppf(0.975, 3) == found[3](3, 0.975)\n"
        "assert found == [getattr(scipy.special, name) for name in names]"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_one_that_is_not_compiled_comes_from_the_package():
    assert special.function("logsumexp") is scipy.special.logsumexp
