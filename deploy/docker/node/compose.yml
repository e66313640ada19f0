# A capture node with a grabber and multicast channels, for a machine of its own. docs/deployment.md explains it.
#   Put FRAMEWATCH_SERVERS, FRAMEWATCH_TOKEN and FRAMEWATCH_FINGERPRINT in .env, and the channels in node.yaml.
#   docker compose -f compose.yml up -d --build

services:
  node:
    build: ../../..
    command: [node, --config, /etc/framewatch/node.yaml]
    environment:
      FRAMEWATCH_SERVERS: ${FRAMEWATCH_SERVERS:?put FRAMEWATCH_SERVERS, such as https://probe1:7081, in .env}
      FRAMEWATCH_TOKEN: ${FRAMEWATCH_TOKEN:?put a node's token in .env as FRAMEWATCH_TOKEN}
      FRAMEWATCH_FINGERPRINT: ${FRAMEWATCH_FINGERPRINT:-}
    volumes: ["./node.yaml:/etc/framewatch/node.yaml:ro", "spool:/var/lib/framewatch"]
    # Multicast does not cross Docker's bridge. This also gives the node the machine's name and its socket buffers.
    network_mode: host
    # Docker refuses to start if one is missing, so list only those that this machine has.
    devices: ["/dev/video0:/dev/video0", "/dev/snd:/dev/snd"]
    # The numbers of the machine's own groups, here Debian's: getent group video audio
    group_add: ["${VIDEO_GID:-44}", "${AUDIO_GID:-29}"]
    init: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    logging:
      driver: json-file
      options: { max-size: 10m, max-file: "3" }
    stop_grace_period: 15s
    restart: unless-stopped

volumes:
  spool:
