# Usage: access.sh NAME ROLE. Leaves a service a token of its own, and the servers' certificate with its fingerprint.
set -eu
umask 077
name=$1 role=$2 access=/var/lib/framewatch-access
cp tls/certificate.pem "$access"
openssl x509 -in tls/certificate.pem -noout -fingerprint -sha256 >"$access/fingerprint"

# A token that an admin has revoked stays revoked. One that a restore has taken away is made again.
tokens=$(framewatch token list)
if [ ! -s "$access/token" ] || ! echo "$tokens" | grep -qw "$name"; then
  framewatch token revoke "$name" 2>/dev/null || true
  framewatch token create --role "$role" --name "$name" >"$access/token"
fi
