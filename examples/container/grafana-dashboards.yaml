# Has Grafana load the dashboards that compose.yaml mounts.
apiVersion: 1
providers:
  - name: metricat
    type: file
    options:
      path: /etc/grafana/dashboards
