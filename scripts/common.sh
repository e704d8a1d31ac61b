# What the scripts share: the packages that they need, and the build. Sourced by bash.
# Everything here writes to standard error, which leaves standard output to the Lox program.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(cmake ninja-build g++ clang-19 libcli11-dev libfmt-dev libedit-dev
  nlohmann-json3-dev)
# Only x86-64 has the JIT.
[[ $(uname -m) != x86_64 ]] || build_packages+=(llvm-19-dev zlib1g-dev libzstd-dev)
test_packages=(llvm-19-tools libgtest-dev python3 time dpkg-dev file gdb qemu-user neovim)

# install_packages PACKAGE...: installs those that are missing, where there is apt.
install_packages() {
  command -v apt-get >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing the missing packages: ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2 </dev/null
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# install_test_client DIRECTORY: puts the client that tests the debugger in that build folder, where
# there is npm.
install_test_client() {
  local package=@vscode/debugadapter-testsupport version=1.68.0
  command -v npm >/dev/null || return 0
  grep -qs "\"version\": \"$version\"" "$1/node_modules/$package/package.json" && return 0
  npm install --prefix "$1" --no-save --no-package-lock --ignore-scripts --no-audit --no-fund \
    "$package@$version" >&2 </dev/null
}

# configure DIRECTORY [CMAKE_OPTION...]: a new directory gets Ninja and, unless CXX is set, clang 19.
configure() {
  local directory=$1
  shift
  if [[ ! -f $directory/CMakeCache.txt ]]; then
    set -- -G Ninja "$@"
    if [[ -z ${CXX:-} ]] && command -v clang++-19 >/dev/null; then
      set -- -DCMAKE_C_COMPILER=clang-19 -DCMAKE_CXX_COMPILER=clang++-19 "$@"
    fi
  elif (($# == 0)) && [[ -f $directory/cmake_install.cmake ]]; then
    return 0
  fi
  cmake -S "$root" -B "$directory" "$@" >&2 </dev/null
}

# build DIRECTORY TARGET...: silent when there is nothing to do.
build() {
  local directory=$1
  shift
  cmake --build "$directory" --parallel "$(nproc)" --target "$@" </dev/null |
    sed -u -e '/^ninja: no work to do/d' -e '/Re-checking globbed directories/d' >&2
}
