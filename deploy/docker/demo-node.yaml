# Generated channels for docker-compose.yml. Two of them break for 5 s of every 20.
name: demo
servers: [https://server:7081]
token_file: /var/lib/framewatch-access/token
spool: 500MB

channels:
  Demo 1: "lavfi:testsrc2=s=640x360:r=25"
  Demo 2: "lavfi:testsrc2=s=640x360:r=25,hflip,hue=h=120"
  Demo black: "lavfi:testsrc2=s=640x360:r=25,drawbox=t=fill:c=black:enable='gte(mod(t,20),15)'"
  Demo blur: "lavfi:testsrc2=s=640x360:r=25,gblur=4:enable='between(mod(t,20),5,10)'"
