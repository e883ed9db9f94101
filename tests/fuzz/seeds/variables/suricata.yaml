%YAML 1.1
---
vars:
  address-groups: {HOME_NET: "[192.168.0.0/16, ::1]", EXTERNAL_NET: "!$HOME_NET"}
  port-groups:
    WEB_PORTS:
      [80, 81]
    SHELLCODE_PORTS: !80
vars.port_groups.SSH_PORTS: >
  22
outputs:
  - fast: &a !include fast.yaml
  - *a
include: []
