global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: quorate
    static_configs:
      - targets: ["n1:9401", "n2:9401", "n3:9401"]
