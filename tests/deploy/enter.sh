#!/bin/sh
# Usage: enter.sh ROOT COMMAND...
# Runs the command in the system at ROOT, with this folder read-only at /source. Its mounts and
# processes are in namespaces of their own, and so end with it.
set -eu
if [ $$ != 1 ]; then
    exec unshare --mount --pid --fork --kill-child "$0" "$@"
fi
root=$1
shift

# No package that is installed there may start a service.
printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
chmod 755 "$root/usr/sbin/policy-rc.d"
cp -L /etc/hosts /etc/resolv.conf "$root/etc"

mkdir -p "$root/source" "$root/host"
mount --bind "$root" "$root"
mount --bind -o ro . "$root/source"
mount --rbind /dev "$root/dev"
mount --rbind /sys "$root/sys"
mount -t proc proc "$root/proc"

# After a plain chroot, the kernel would refuse the namespaces that the tests of MPI make.
cd "$root"
pivot_root . host
umount --lazy /host
cd /source
env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin "$@"
