# What ./framewatch, ./test and .ci/run share. They set $root before they source this. All talk goes to stderr.

export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

say() { echo "framewatch: $*" >&2; }

# 3 is the exit code for a failure of the rig.
die() {
  say "$*"
  exit 3
}

has() { command -v "$1" >/dev/null; }

# Installs Debian packages, saying so first, or prints the command where it cannot.
install_packages() {
  local sudo=()
  has apt-get || die "please install with your package manager: $*"
  if [ "$(id -u)" != 0 ]; then
    sudo=(sudo)
    # sudo may ask for a password only where somebody can type it.
    has sudo && { [ -t 0 ] || sudo -n true 2>/dev/null; } || by_hand "$@"
  fi
  say "installing $* with apt-get"
  # One unreachable package source fails the update, although the others are enough.
  "${sudo[@]}" apt-get update -qq >&2 </dev/null || true
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2 </dev/null ||
    by_hand "$@"
}

by_hand() { die "could not install $*. Please run: sudo apt-get update && sudo apt-get install -y $*"; }

# Debian's packages are for the system's Python, which need not be the first on the path.
has_python_module() { /usr/bin/python3 -c "import importlib.util as u; exit(not u.find_spec('$1'))" 2>/dev/null; }

is_ubuntu() { grep -qsE '^ID(_LIKE)?=.*ubuntu' /etc/os-release; }

# Previews are cheaper with it, but work without.
want_turbojpeg() {
  PATH=$PATH:/sbin ldconfig -p | grep libturbojpeg.so.0 >/dev/null ||
    (install_packages "$(is_ubuntu && echo libturbojpeg || echo libturbojpeg0)") || say "going on without it"
}

need_ffmpeg() { has ffmpeg || { install_packages ffmpeg && want_turbojpeg; }; }

need_dotnet() {
  local folder
  for folder in "${DOTNET_ROOT:-}" "${HOME:-}/.dotnet" /usr/share/dotnet /usr/lib/dotnet; do
    has dotnet || [ ! -x "$folder/dotnet" ] || export PATH="$PATH:$folder" DOTNET_ROOT="$folder"
  done
  has dotnet || die "the .NET 10 SDK is missing; get it from https://dotnet.microsoft.com/download"
}

need_build_tools() {
  need_dotnet
  (cd "$root" && dotnet --version >/dev/null 2>&1) ||
    die "the .NET 10 SDK is missing ('dotnet --list-sdks' shows what is there); get it from https://dotnet.microsoft.com/download"
  has npm || die "Node.js and npm, which build the page, are missing; get them from https://nodejs.org"
}

packages=$root/artifacts/package/release

version() { sed -n 's,.*<Version>\(.*\)</Version>.*,\1,p' "$root/Directory.Build.props"; }

# Waits up to $1 seconds for a command to succeed.
wait_for() {
  local deadline=$((SECONDS + $1))
  shift
  until "$@"; do
    [ $SECONDS -lt $deadline ] || return 1
    sleep 0.5
  done
}
