from mpi.conftest import launch, program  # noqa: F401 (They are fixtures.)
