# metricat on http://localhost:12003 and Grafana on http://localhost:3000. See docs/container.md.
name: metricat

services:
  metricat:
    build: ../..
    environment:
      METRICAT_CONFIG: /etc/metricat/metricat.yaml
      METRICAT_TOKEN: ${METRICAT_TOKEN:?set it to a long random text, which will be the admin token}
    ports:
      - 127.0.0.1:12003:12003
    volumes:
      - metricat:/var/lib/metricat
      - ./metricat.yaml:/etc/metricat/metricat.yaml:ro
    # Longer than http.graceful_timeout.
    stop_grace_period: 40s
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    depends_on:
      - metricat
    environment:
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
      GF_ANALYTICS_CHECK_FOR_UPDATES: 'false'
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: 'false'
      GF_NEWS_NEWS_FEED_ENABLED: 'false'
      GF_PLUGINS_PREINSTALL_DISABLED: 'true'
      GF_PLUGINS_PUBLIC_KEY_RETRIEVAL_DISABLED: 'true'
      GF_SECURITY_DISABLE_GRAVATAR: 'true'
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/metricat.json
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - grafana:/var/lib/grafana
      - ./grafana-datasource.yaml:/etc/grafana/provisioning/datasources/metricat.yaml:ro
      - ./grafana-dashboards.yaml:/etc/grafana/provisioning/dashboards/metricat.yaml:ro
      - ../grafana/dashboard.json:/etc/grafana/dashboards/metricat.json:ro
    restart: unless-stopped

volumes:
  metricat:
  grafana:
