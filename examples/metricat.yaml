# metricat's configuration: metricat serve -c metricat.yaml
# Every key is optional, and shown with its default or, if it has none, an example.
# A variable such as METRICAT_HTTP_LISTEN overrides the key http.listen, and a flag overrides both.

http:
  ## HOST:PORT, or unix:PATH with an optional ?mode=0660&user=NAME&group=NAME.
  # listen: 127.0.0.1:12003
  ## The path under which a proxy offers the service.
  # base_path: /
  ## Refuse changes to providers.
  # read_only: false
  ## Serve the console.
  # enable_ui: true
  ## If false, GET /version answers 403.
  # expose_version: true
  ## Seconds that requests get to end after SIGTERM.
  # graceful_timeout: 30
  ## PEM files, read again on SIGHUP.
  # tls:
  #   cert_file: /etc/metricat/cert.pem
  #   key_file: /etc/metricat/key.pem
  ## The origins whose pages may call the API, or "*".
  # cors_origins: [https://dashboards.example.net]
  ## Without tokens: the names, besides localhost and the machine's own, under which the console may make changes.
  # host_names: [metricat.example.net]

storage:
  ## sqlite or pgsql.
  # driver: sqlite
  # path: var/metricat.db
  ## For pgsql: either a URL, or the five keys after it.
  # url: postgres://metricat:secret@db.example.net/metricat?sslmode=verify-full
  # host: localhost
  # port: 5432
  # dbname: metricat
  # user: metricat
  # password: secret

logger:
  file:
    ## error, warning, info, or debug, which has a line for each request.
    # level: info
    ## "-" is the standard output. A file is opened again on SIGHUP.
    # path: '-'
  ## json, text, or auto: text on a terminal.
  # format: auto

defaults:
  ## For a request for points that gives no range.
  # time_range: -1h

auth:
  ## What a caller without a token may do: none or reader. With no tokens and without this key, everything.
  # anonymous: none
  ## Each has one of token, token_file and token_env. Make one with: openssl rand -hex 32
  # tokens:
  #   - name: ops
  #     token_file: /etc/metricat/ops.token
  #     role: admin
  #   - name: cron
  #     token_env: CRON_TOKEN
  #     role: reader
  #     allow: ['POST /api/v1/providers/*/refresh']
  ## Start writable, without tokens, on an address that is not loopback.
  # insecure_no_auth: false

upstreams:
  ## The only hosts that providers may connect to; without the key, any.
  # allowed_hosts: ['*.metrics.example.net', '10.1.0.0/16', 'influx:8086', 'unix:/run/rrdcached.sock']
  ## Let providers reach link-local and cloud metadata addresses.
  # allow_link_local: false
  ## The only folders that providers may read; without the key, any.
  # rrd_roots: [/var/lib/collectd/rrd]
  ## What a provider can refer to as ${secret:NAME}. Each has a file or an env, and the hosts that may be sent it.
  # secrets:
  #   - name: influx
  #     file: /etc/metricat/influx.password
  #     hosts: ['influx:8086']

refresh:
  ## A read-only replica can leave refreshes to the others.
  # enabled: true
  ## Threads; by default one for each core, from 2 to 4.
  # workers: 2
  ## The JavaScript heap of each. Names are kept outside it.
  # worker_memory_mb: 1024
  ## On PostgreSQL: how long a silent replica keeps its refreshes.
  # lease_seconds: 15

## docs/operations.md lists them all.
limits:
  # series: 50000000
  # refresh_seconds: 3600
