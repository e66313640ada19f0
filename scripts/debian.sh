# Another Debian's FFmpeg, with all that it links to, unpacked in a folder. Nothing is installed, and no package's script runs.

# Sets $debian to the folder for suite $1 and architecture $2.
unpack_debian() {
  debian=${FRAMEWATCH_TEST_DEBIAN:-$root/artifacts/debian}/$1-$2
  [ ! -d "$debian" ] || return 0
  has mmdebstrap || install_packages mmdebstrap debian-archive-keyring
  say "downloading FFmpeg from Debian $1 for $2"
  mkdir -p "$(dirname "$debian")"
  rm -rf "$debian.part"
  mmdebstrap --variant=extract --architectures="$2" --include=base-files,dash,coreutils,ffmpeg,libstdc++6,openssl \
    "$1" "$debian.part" </dev/null >&2 || die "could not download Debian $1"
  mv "$debian.part" "$debian"
}

# Two libraries are found through links that their packages' scripts would have made.
alternatives_in() { echo "/usr/lib/$1-linux-gnu/blas:/usr/lib/$1-linux-gnu/lapack"; }
