isolation: process
options: { room: Server room }
allow: [1.3.6.1.4.1.32473.2]
