# The Debian packages that ./run and .ci/run need, and a function that installs them.
# shellcheck shell=bash disable=SC2034

build_packages=(g++ gfortran cmake ninja-build pkg-config libsuitesparse-dev libopenblas-dev
  zlib1g-dev libamplsolver-dev)
test_packages=(libgtest-dev git dpkg-dev file locales abigail-tools python3 python3-numpy
  python3-scipy python3-pip python3-setuptools python3-wheel python3-pytest libblas-dev liblapack-dev
  python3-venv python3-dev coinor-libipopt-dev)
browser_packages=(chromium fonts-dejavu-core) # for the test of the HTML report
bench_packages=(coinor-libipopt-dev libceres-dev)
mpi_packages=(libgtest-dev libopenmpi-dev openmpi-bin)
petsc_packages=(libpetsc-real-dev)

need() {
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt-get. Assuming that it has the equivalents of: $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  if ((${#missing[@]} == 0)); then return; fi

  echo "Installing missing packages: ${missing[*]}"
  if ((EUID != 0)); then as_root=(sudo); fi
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}"
}
