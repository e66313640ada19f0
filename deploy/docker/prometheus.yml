# For docker-compose.yml. Each server reports only its own channels, so each is scraped, and not the front.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [/etc/prometheus/alerts.yml]

scrape_configs:
  - job_name: framewatch
    # The name has an address for each server that runs.
    dns_sd_configs:
      - { names: [server], type: A, port: 7080, refresh_interval: 10s }
    scheme: https
    authorization: { credentials_file: /var/lib/framewatch-access/token }
    # The servers share one certificate. It cannot list addresses that change, but always has this name.
    tls_config: { ca_file: /var/lib/framewatch-access/certificate.pem, server_name: localhost }
