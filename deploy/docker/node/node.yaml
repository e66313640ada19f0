# The channels of the node in compose.yml. capture-node/node.yaml explains every setting.
spool: 10GB

# The machine's interface on the multicast network. Without it, the routing table decides.
# interface: eth1

channels:
  Box 1:
    input: v4l2:/dev/video0
    sound: alsa:hw:1
  News: udp://239.1.1.1:5000
