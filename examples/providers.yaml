# Try it with "metricat preview", and save it with "metricat apply".
providers:
  - name: collectd
    connector: rrd
    settings:
      path: examples/rrd
      pattern: '^(?P<source>[^/]+)/(?P<metric>.+)\.rrd$'
    filters:
      - { action: sieve, target: metric, pattern: /average$ }
      - { action: rewrite, target: metric, pattern: (/value)?/average$, into: '' }
      - { action: rewrite, target: source, pattern: _, into: . }
      - { action: discard, target: source, pattern: ^test }
    refresh_interval: 3600
