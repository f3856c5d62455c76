# Anyone who can reach metricat may read it, as Grafana does. Changes need the token.
auth:
  anonymous: reader
  tokens:
    - { name: admin, token_env: METRICAT_TOKEN, role: admin }
