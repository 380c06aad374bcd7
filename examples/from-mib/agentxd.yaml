listen: udp:127.0.0.1:1161
plugins:
  - directory: ./plugins
communities:
  - { name: public, from: 127.0.0.1, read: all, write: all }
