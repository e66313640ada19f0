# A throw-away PostgreSQL for the tests. It lives in a temporary folder and listens on loopback alone.

postgres_programs() {
  local initdb
  initdb=$(ls /usr/lib/postgresql/*/bin/initdb 2>/dev/null | sort -V | tail -n 1) || true
  initdb=${initdb:-$(command -v initdb)} && dirname "$initdb"
}

# PostgreSQL refuses to run as root.
as_postgres_owner() (
  cd "$postgres_folder"
  if [ "$(id -u)" = 0 ]; then
    setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups "$@"
  else
    "$@"
  fi
)

# Sets FRAMEWATCH_TEST_POSTGRES to the connection string of a user who may create databases.
start_postgres() {
  local programs password port
  programs=$(postgres_programs)
  password=$(od -An -N12 -tx1 /dev/urandom | tr -d ' \n')
  # Not in $TMPDIR, which the user 'nobody' may be unable to reach.
  postgres_folder=$(mktemp -d /tmp/framewatch-postgres.XXXXXX)
  echo "$password" >"$postgres_folder/password"
  [ "$(id -u)" != 0 ] || chown -R nobody "$postgres_folder"
  as_postgres_owner "$programs/initdb" -D data -U framewatch --pwfile=password -A scram-sha-256 -E UTF8 --locale=C --no-sync >/dev/null ||
    die "could not set up a PostgreSQL for the tests"

  # Ports below those that the kernel hands out. If one is taken, the start fails and the next is tried.
  for port in $(shuf -i 20000-29999 -n 5); do
    if as_postgres_owner "$programs/pg_ctl" start -D data -l log -w -s \
      -o "-p $port -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off -c max_connections=200" </dev/null; then
      export FRAMEWATCH_TEST_POSTGRES="Host=127.0.0.1;Port=$port;Username=framewatch;Password=$password;Database=postgres"
      return
    fi
  done
  tail "$postgres_folder/log" >&2
  die "could not start a PostgreSQL for the tests"
}

stop_postgres() {
  [ -n "${postgres_folder:-}" ] || return 0
  as_postgres_owner "$(postgres_programs)/pg_ctl" stop -D data -m immediate -s 2>/dev/null || true
  rm -rf "$postgres_folder"
}
