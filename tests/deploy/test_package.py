"""The package's life on a Debian that has nothing else, and no running systemd."""

import os
from pathlib import Path

from .checks import check_the_service
from .container import ContainedDaemon, Container

APT = "DEBIAN_FRONTEND=noninteractive apt-get -qq --no-install-recommends"
WANTED = "/etc/systemd/system/multi-user.target.wants/lwfrd.service"


def test_install_upgrade_and_purge():
    packages = (Path(os.environ["LWFR_BUILD"]) / "deploy").glob("lwfr_*.deb")
    with Container("localhost/base") as system:
        system.copy(max(packages, key=os.path.getmtime), "/lwfr.deb")
        system.shell(f"{APT} update; {APT} install init-system-helpers /lwfr.deb")
        assert system.shell("stat -c '%U %a' /var/lib/lwfr") == "lwfr 750"
        system.shell(f"test -e {WANTED}")

        serve = ["lwfrd", "--data", "/var/lib/lwfr"]
        with ContainedDaemon(system, *serve, user="lwfr") as daemon:
            job = check_the_service(daemon)

        system.shell(f"echo LWFRD_SLOTS=1 >/etc/default/lwfrd; rm {WANTED}; dpkg -i /lwfr.deb")
        assert system.shell("cat /etc/default/lwfrd") == "LWFRD_SLOTS=1"
        system.shell(f"test ! -L {WANTED}")

        system.shell("dpkg --remove lwfr; test ! -e /usr/bin/lwfrd; test -e /etc/default/lwfrd")
        assert "are kept" in system.shell("dpkg --purge lwfr; test ! -e /etc/default/lwfrd")

        system.shell("dpkg -i /lwfr.deb")
        with ContainedDaemon(system, *serve, user="lwfr") as daemon:
            assert daemon.read(job)["summary"] == job["summary"]
