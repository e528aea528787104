# shellcheck shell=bash
# Sourced by scripts/cross: Debian's arm64 libraries, unpacked into a folder of their own. apt keeps
# separate lists for this, so the host gains no architecture and loses no package.

# make_sysroot FOLDER PACKAGES...; FOLDER is absolute.
make_sysroot() {
  local root=$1 state=$1.apt archive link
  shift
  [[ ! -f $root/packages || $(<"$root/packages") != "$*" ]] || return 0
  echo "Unpacking arm64 libraries into $root" >&2
  rm -rf "$root" "$state"
  mkdir -p "$root" "$state"/{lists,archives}/partial
  touch "$state/status"
  local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
    -o Dir::State="$state" -o Dir::State::status="$state/status" -o Dir::Cache="$state"
    -o APT::Sandbox::User="$(id -un)" -o Acquire::Languages=none -o Acquire::Retries=3)
  "${apt[@]}" update
  "${apt[@]}" install --download-only --no-install-recommends -y "$@" >/dev/null
  for archive in "$state"/archives/*.deb; do dpkg-deb -x "$archive" "$root"; done
  # An absolute link would lead to the host's files.
  find "$root" -type l -lname '/*' | while read -r link; do
    ln -sfnr "$root$(readlink "$link")" "$link"
  done
  rm -rf "$state"
  echo "$*" >"$root/packages"
}

# Prints Meson's cross file: cross_file SYSROOT
cross_file() {
  local libraries=$1/usr/lib/aarch64-linux-gnu cache=
  ! hash ccache 2>/dev/null || cache="'ccache', "
  cat <<END
[binaries]
cpp = [$cache'aarch64-linux-gnu-g++', '--sysroot=$1']
ar = 'aarch64-linux-gnu-ar'
strip = 'aarch64-linux-gnu-strip'
pkgconfig = 'pkg-config'
exe_wrapper = ['qemu-aarch64', '-L', '$1']

[properties]
sys_root = '$1'
pkg_config_libdir = ['$libraries/pkgconfig', '$1/usr/share/pkgconfig']
boost_includedir = '$1/usr/include'
boost_librarydir = '$libraries'

[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'cortex-a72'
endian = 'little'
END
}
