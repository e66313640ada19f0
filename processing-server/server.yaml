# Settings for 'framewatch server --config server.yaml'. Every value here is the default, so any line may be left out.
# A variable overrides the file (FRAMEWATCH_HTTP_PORT, FRAMEWATCH_RETENTION_FRAMES_AGE), and a flag overrides both.

# The folder for the SQLite database. It is made if it is missing.
data: framewatch-data

# PostgreSQL instead of SQLite: "Host=db;Database=framewatch;Username=framewatch;Password=..." or
# "postgres://framewatch:PASSWORD@db/framewatch". FRAMEWATCH_DATABASE keeps the password out of this file.
database: ""

# The address to listen on. 0.0.0.0 opens the server to the network, which needs a user or a token and turns TLS on.
listen: 127.0.0.1

# The page and the API.
http_port: 7080

# Capture nodes, and the stream of results.
grpc_port: 7081

# Servers on one PostgreSQL form a cluster by themselves. This port is for the other servers; 0 takes any free one, so set
# it where a firewall lies between them.
cluster_port: 0

# The host name or address at which nodes and the other servers reach this one. Empty for the address that it listens on,
# or with 0.0.0.0 the one by which it reaches the database.
advertise: ""

# The millions of pixels a second that this server takes on; past it, new channels go elsewhere or are refused. 0 to measure.
capacity: 0

# How this server is shown; give each its own. Empty for the machine's name and the gRPC port.
name: ""

# Stripe workers, shared by all channels. 0 for one on each core.
threads: 0

# debug, information, warning or error. The log goes to stderr.
log_level: information

# The page's address as users type it, such as https://watch.example.com. Needed if a proxy changes the Host header.
public_url: ""

# The gRPC address that "Add a node" gives, and that other servers send nodes to. Empty for this host with grpc_port.
node_url: ""

# How long a sign-in with a password lasts, used or not. A wall needs signing in again after it.
sign_in_lasts: 30d

tls:
  # TLS on loopback too.
  always: false
  # Your own certificate: PEM with its chain, or a .pfx or .p12 file. It is read again whenever it changes.
  # Empty for one that the server makes in the data folder.
  certificate: ""
  # The PEM key, unless the certificate's file holds it.
  key: ""
  # Of an encrypted key. FRAMEWATCH_TLS_KEY_PASSWORD keeps it out of this file.
  key_password: ""
  # The addresses or networks of a proxy that does TLS in front. The server then speaks plain HTTP, and only to these.
  proxies: []

# Sign-in through an OpenID Connect provider. Register https://HOST:PORT/signin-oidc there as the redirect URI.
oidc:
  # The provider's issuer URL. Empty for none.
  authority: ""
  client_id: ""
  # FRAMEWATCH_OIDC_CLIENT_SECRET keeps it out of this file.
  client_secret: ""
  # How the server proves itself: client_secret_basic, client_secret_post, private_key_jwt, or none for a public client.
  # auto goes by the key or secret that is given, and by what the provider takes.
  client_authentication: auto
  # For private_key_jwt: a PEM file with a private RSA or EC key, and its id at the provider.
  client_key: ""
  client_key_id: ""
  # The button reads "Sign in with" and this.
  title: single sign-on
  scopes: openid profile email
  # The claim whose values give roles, and the values for each. "*" is everybody; those who match none are refused.
  role_claim: groups
  admins: []
  engineers: []
  viewers: []
  # The provider is asked again after this.
  sign_in_lasts: 12h

limits:
  # Channels that may be sent to this server at once.
  channels: 500
  # Open live sockets: one for each page.
  viewers: 100
  # On each port, in all and from one address. The gRPC port takes one more for each channel.
  connections: 2000
  connections_per_address: 300
  # Attempts to sign in from one address.
  sign_ins_per_minute: 30
  # API requests from one address. Twice as many pass in a burst.
  requests_per_second: 200

# The preview kept around the start of each alarm, at five pictures a second. Up to 30s each.
evidence:
  before: 3s
  after: 3s

# The mosaic, sent out as an H.264 transport stream for a set-top box or a player.
mosaic_output:
  # udp://HOST:PORT or rtp://HOST:PORT, unicast or multicast. Empty to send nothing. Whoever receives it sees every tile.
  target: ""
  # For multicast: the name or address of the interface (empty to follow the routes), and the hops that it may take.
  interface: ""
  ttl: 8
  width: 1280
  height: 720
  frame_rate: 25
  # The constant rate of the whole stream, in kbit/s.
  kbps: 4000
  # A layout and a group that were saved on the page. Empty for all channels, in the order of their names.
  layout: ""
  group: ""

# The oldest data goes when it passes its age, or when all channels' data of its kind passes its size.
retention:
  # With less than this free on SQLite's disk, the oldest history goes early. At most a tenth of the disk counts; 0 for never.
  keep_free: 1GB
  # The values of every frame.
  frames:
    age: 7d
    size: 10GB
  # Least, mean and greatest values by the minute, ten minutes and hour. The finer give way to the size first.
  rollups:
    age: 400d
    size: 5GB
  # Transport counts: a row for each second with errors, and for each minute without.
  transport:
    age: 30d
    size: 2GB
  # Alarms' worst frames and previews.
  evidence:
    age: 30d
    size: 5GB
  # Alarms that have ended, gaps and events.
  alarms:
    age: 400d
  # The audit log, and tokens that have expired or been revoked.
  audit:
    age: 400d
