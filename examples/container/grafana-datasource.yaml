# As ../grafana/datasource.yaml, but from Grafana's container metricat is not localhost.
apiVersion: 1
datasources:
  - name: metricat
    uid: metricat
    type: graphite
    access: proxy
    url: http://metricat:12003/graphite
    jsonData:
      graphiteVersion: '1.1'
