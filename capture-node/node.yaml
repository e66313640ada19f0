# The settings of 'framewatch node --config FILE', with their defaults. Flags override the file, and so do variables
# such as FRAMEWATCH_SERVERS and FRAMEWATCH_BUFFER. Channels given by --channel are added to those of the file.

# The servers' gRPC addresses. One of a cluster is enough: it names the others, and sends each channel to its own.
servers: []
#  - https://probe1:7081

# The node's token, or a file that holds it. FRAMEWATCH_TOKEN keeps it out of this file.
token:
token_file:

# The SHA-256 fingerprint of the server's certificate, or a list of several. Without one, this machine must trust the issuer.
fingerprint:

# How the server lists this node. By default, the machine's name.
name:

# How much of each channel's packed frames may await acknowledgement in memory.
buffer: 192MiB

# The folder for the spool, which holds frames through an outage and through the node's own restart. Without one, frames
# that find no room in the buffer are dropped and reported as a gap.
data:

# How much all channels together may have in the spool.
spool: 10GB

# The name or an address of the interface on which to join multicast groups. By default, the routing table decides.
interface:

# Refuse every HTTPS source whose certificate this machine does not trust, those in channel lists included.
verify_tls: false

# For more channels than the machine can decode. The transport checks of UDP and RTP channels go on between their turns.
round_robin:
  group: 0     # how many channels are decoded at once; 0 decodes them all
  dwell: 10s   # how long each is decoded, from its first picture
  hold: 30s    # how much longer a channel in alarm may stay

# M3U playlists and CSV tables, whose channels are added to those below.
channel_lists: []

# Each channel is a name with its input, or with the settings shown below. A file's path counts from this file's folder.
channels: {}
#  News: udp://239.1.1.1:5000
#  Box 3:
#    input: v4l2:/dev/video0
#    size: 720x576          # of headerless YUV, or to ask a device for
#    program: 101           # by default the first with clear video
#    variant: 1280x720      # of an HLS or DASH ladder; by default the largest
#    sound_track: eng       # a language, or a number from 1; by default the main sound
#    verify_tls: true       # refuse an HTTPS server whose certificate this machine does not trust
#    interface: eth1        # for a multicast group, in place of the node's
#    always: true           # decoded all the time, beside the round robin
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
