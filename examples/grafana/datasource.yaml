# Put this in Grafana's provisioning/datasources folder.
apiVersion: 1
datasources:
  - name: metricat
    uid: metricat
    type: graphite
    access: proxy
    url: http://localhost:12003/graphite
    jsonData:
      graphiteVersion: '1.1'
      ## If metricat has tokens:
      # httpHeaderName1: Authorization
    # secureJsonData:
    #   httpHeaderValue1: Bearer $METRICAT_TOKEN
