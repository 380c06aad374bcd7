listen: udp:127.0.0.1:1161
agentx:
  - listen: tcp:127.0.0.1:7705
communities:
  - { name: public, from: 127.0.0.1, read: all }
