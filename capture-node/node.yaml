# The settings of 'framewatch node --config FILE', with their defaults. Flags override the file, and so do variables
# such as FRAMEWATCH_SERVERS and FRAMEWATCH_BUFFER. Channels given by --channel are added to those of the file.

# The servers' gRPC addresses. They are tried in turn.
servers: []
#  - https://probe1:7081

# The node's token, or a file that holds it. FRAMEWATCH_TOKEN keeps it out of this file.
token:
token_file:

# The SHA-256 fingerprint of the server's certificate, or a list of several. Without one, this machine must trust the issuer.
fingerprint:

# How the server lists this node. By default, the machine's name.
name:

# How much of each channel's packed frames may await acknowledgement. Past it, frames are dropped and reported as a gap.
buffer: 192MiB

# Each channel is a name with its input, or with the settings shown below. A file's path counts from this file's folder.
channels: {}
#  News: udp://239.1.1.1:5000
#  Box 3:
#    input: v4l2:/dev/video0
#    size: 720x576          # of headerless YUV, or to ask a device for
#    program: 101           # by default the first with clear video
#    options:               # FFmpeg's, for the device, protocol or container
#      channel: 1
#      standard: PAL
#    sound: alsa:hw:1       # a separate sound device
#    sound_options:
#      sample_rate: 48000
#    decoder_options:       # FFmpeg's, for the video decoder
#      ec: favor_inter
#    decode_threads: 1      # more change how damage is concealed, and so the values of damaged frames
#    stall_timeout: 5s      # a URL or device that gives no picture for so long is opened again
