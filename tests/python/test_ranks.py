import os
import subprocess
import sys
from pathlib import Path

import pytest

MPIRUN = os.environ.get("DGE_TEST_MPIRUN")

# So that Open MPI runs in a container, on few cores, and on this machine alone.
SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_oob_tcp_if_include": "lo",
}


@pytest.mark.skipif(not MPIRUN, reason="no MPI add-on")
def test_two_ranks_agree_with_one_and_share_a_failure():
    command = [MPIRUN, "-n", "2", sys.executable, "-B", Path(__file__).with_name("ranks.py")]
    done = subprocess.run(command, env=SETTINGS | os.environ, capture_output=True, timeout=120)
    assert done.returncode == 0, done.stderr.decode()
    first, second = sorted(done.stdout.decode().splitlines())
    assert first.startswith("rank 0: CallbackError") and second.startswith("rank 1: ZeroDivision")
