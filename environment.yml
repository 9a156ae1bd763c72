name: fracepi
