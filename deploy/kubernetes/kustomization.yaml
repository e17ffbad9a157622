# Needs the secrets quorate-tls and quorate-tokens, and an image: see docs/deploy.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
labels:
  - pairs:
      app.kubernetes.io/name: quorate
    includeSelectors: true
resources:
  - services.yaml
  - statefulset.yaml
  - disruption-budget.yaml
