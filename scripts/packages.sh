# shellcheck shell=bash disable=SC2034
# Sourced by the other scripts: the Debian packages that each job needs, and how to get and build.

build_packages=(
  g++ meson ninja-build pkg-config
  libboost-dev libboost-program-options-dev libfftw3-dev liblo-dev libsndfile1-dev libstk-dev
  libyaml-cpp-dev nlohmann-json3-dev stk
  libavahi-client-dev libsodium-dev libsoxr-dev libspdlog-dev libsystemd-dev zlib1g-dev
)
[[ $(uname -m) != x86_64 ]] || build_packages+=(nasm)
# JACK 1's headers serve as well, and asking for JACK 2's would remove it.
pkg-config --exists jack 2>/dev/null || build_packages+=(libjack-jackd2-dev)

run_packages=(jackd2 liblo-tools libfluidsynth3 timgm6mb-soundfont)

test_packages=(
  libbenchmark-dev libgmock-dev libgtest-dev librapidcheck-dev libzita-convolver-dev
  fluidsynth fluid-soundfont-gm python3-mido jack-midi-clock
  avahi-daemon avahi-utils chromium dbus ffmpeg iproute2 locales man-db pipewire pipewire-jack systemd
)

cross_packages=(binutils g++-aarch64-linux-gnu qemu-user)

bench_packages=(faust python3-matplotlib)

# mypy reads the types of the Python libraries that the scripts import.
lint_packages=(
  clang-format-16 clang-tidy-16 flake8 git mypy python3-matplotlib python3-numpy python3-scipy
  shellcheck
)

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Installs those of the named packages that are missing.
need() {
  install_missing "$@"
  [[ " $* " != *" jackd2 "* ]] || need_jack_tools
}

# From Debian 13 on, jack_lsp and its like no longer come with the server.
need_jack_tools() { hash jack_lsp 2>/dev/null || install_missing jack-example-tools; }

install_missing() {
  local name missing=()
  if ! hash dpkg-query 2>/dev/null; then
    echo "This is not Debian, so nothing is installed; docs/running.md lists what is needed." >&2
    return
  fi
  for name in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$name" 2>/dev/null) =~ (^|$'\n')installed ]] ||
      missing+=("$name")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing ${missing[*]}" >&2
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends \
    -o DPkg::Lock::Timeout=300 "${missing[@]}" >/dev/null
  # The tests need only the command. Its service would take the sound card at every boot.
  if [[ " ${missing[*]} " == *" fluidsynth "* ]]; then
    as_root systemctl --quiet --global disable fluidsynth.service || true
  fi
}

# Installs Node, unless there is one already, and the packages of tests/package.json.
need_node_modules() {
  hash node npm 2>/dev/null || need nodejs npm
  [[ tests/node_modules/.package-lock.json -nt tests/package-lock.json ]] ||
    (cd tests && npm ci --no-audit --no-fund --loglevel=error)
}

# Sets up a build folder, or changes its options: configure FOLDER [MESON OPTIONS]
# Most of a source's time goes on the headers that all share, so a new folder compiles them in
# batches. Meson uses ccache if it is there, and mold is used likewise.
configure() {
  local folder=$1 log linker=()
  shift
  if [[ -f $folder/build.ninja ]]; then
    (($# == 0)) || meson configure "$folder" "$@" >/dev/null
    return
  fi
  if [[ -z ${CXX_LD:-} && $* != *--cross-file* ]] && hash mold 2>/dev/null; then
    linker=(CXX_LD=mold)
  fi
  if ! log=$(env "${linker[@]}" meson setup "$folder" -Dunity=on -Dunity_size=16 "$@"); then
    echo "$log" >&2
    return 1
  fi
}

# A compiler can take a gigabyte, so a small board runs fewer than it has cores: compile FOLDER [TARGETS]
compile() {
  local folder=$1 jobs
  shift
  jobs=$(awk '/^MemTotal/ { print int($2 / 900000) }' /proc/meminfo)
  ((jobs <= $(nproc))) || jobs=$(nproc)
  ninja -C "$folder" -j "$((jobs > 0 ? jobs : 1))" "$@"
}

# ThreadSanitizer cannot see into assembly, so its build is also the one that shows the program
# working without any. Two scripts may ask for it at once: compile_without_assembly TARGETS
compile_without_assembly() {
  (
    flock 9
    configure build-tsan -Dtests=true -Dunity_size=100 -Doptimization=1 -Dcontrol_optimization=0 \
      -Db_sanitize=thread -Dassembly=false -Dwerror=true -Dcpp_args=-Wno-tsan
    compile build-tsan "$@"
  ) 9<meson.build
}

# Ends with the line "N passed, N failed": run_tests FOLDER [MESON TEST OPTIONS]
run_tests() {
  local folder=$1
  shift
  rm -f "$folder/meson-logs/testlog.json"
  # The live tests mostly wait for sound to pass, so more run at once than there are cores.
  meson test -C "$folder" --no-rebuild --print-errorlogs --num-processes "$(($(nproc) + 1))" "$@" ||
    true
  scripts/count-tests "$folder/meson-logs/testlog.json"
}

# Builds for a prefix, and lays out what is to be installed below a folder: stage_files BUILD PREFIX FOLDER
stage_files() {
  local usual
  configure "$1"
  usual=$(meson introspect --buildoptions "$1" | grep -oP '"name": "prefix", "value": "\K[^"]*')
  [[ $usual == "$2" ]] || configure "$1" --prefix "$2"
  compile "$1" sackbut systemd/sackbut.1 systemd/sackbut.bash
  meson install -C "$1" --no-rebuild --quiet --destdir "$3"
  [[ $usual == "$2" ]] || configure "$1" --prefix "$usual"
}
