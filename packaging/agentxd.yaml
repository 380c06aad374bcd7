# yaml-language-server: $schema=./agentxd.schema.json
# A start for /etc/agentxd/agentxd.yaml. It lets this host read its own data, and nobody else.
listen: [udp:127.0.0.1:161]
state: /var/lib/agentxd
agentx:
  - { listen: unix:/run/agentxd/master, group: agentxd }
plugins:
  - bundled: interfaces
  - bundled: host
  - bundled: ip
communities:
  - { name: public, from: [127.0.0.1], read: all }
