# Adds the user 'admin' to an installation that has no admin. A password that was changed later stays.
set -eu
users=$(framewatch user list)
echo "$users" | grep -qw admin || printf '%s\n' "$ADMIN_PASSWORD" | framewatch user add --role admin --name admin
