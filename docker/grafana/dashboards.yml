apiVersion: 1
providers:
  - name: Quorate
    type: file
    options:
      path: /etc/grafana/dashboards
