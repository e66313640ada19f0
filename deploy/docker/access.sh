# Leaves the demo node a token of its own, and the fingerprint of the servers' certificate.
set -eu
umask 077
access=/var/lib/framewatch-access
openssl x509 -in tls/certificate.pem -noout -fingerprint -sha256 >"$access/fingerprint"

# A token that an admin has revoked stays revoked. One that a restore has taken away is made again.
tokens=$(framewatch token list)
if [ ! -s "$access/token" ] || ! echo "$tokens" | grep -qw demo-node; then
  framewatch token revoke demo-node 2>/dev/null || true
  framewatch token create --role node --name demo-node >"$access/token"
fi
