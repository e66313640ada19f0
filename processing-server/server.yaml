# Settings for 'framewatch server --config server.yaml'. Every value here is the default, so any line may be left out.
# A variable overrides the file (FRAMEWATCH_HTTP_PORT, FRAMEWATCH_RETENTION_FRAMES_AGE), and a flag overrides both.

# The folder for the SQLite database. It is made if it is missing.
data: framewatch-data

# PostgreSQL instead of SQLite: "Host=db;Database=framewatch;Username=framewatch;Password=..." or
# "postgres://framewatch:PASSWORD@db/framewatch". FRAMEWATCH_DATABASE keeps the password out of this file.
database: ""

# The address to listen on. 0.0.0.0 opens the server to the network.
listen: 127.0.0.1

# The page and the API.
http_port: 7080

# Capture nodes, and the stream of results.
grpc_port: 7081

# How this server is shown. Empty for the machine's name and the gRPC port.
name: ""

# Stripe workers, shared by all channels. 0 for one on each core.
threads: 0

# debug, information, warning or error. The log goes to stderr.
log_level: information

limits:
  # Channels that may be sent to this server at once.
  channels: 500
  # Open live sockets: one for each page.
  viewers: 100
  # API requests from one address. Twice as many pass in a burst.
  requests_per_second: 200

# The preview kept around the start of each alarm, at five pictures a second. Up to 30s each.
evidence:
  before: 3s
  after: 3s

# The oldest data goes when it passes its age, or when all channels' data of its kind passes its size.
retention:
  # The values of every frame.
  frames:
    age: 7d
    size: 10GB
  # Least, mean and greatest values by the minute, ten minutes and hour. The finer give way to the size first.
  rollups:
    age: 400d
    size: 5GB
  # Alarms' worst frames and previews.
  evidence:
    age: 30d
    size: 5GB
  # Alarms that have ended, gaps and events.
  alarms:
    age: 400d
