# From the top of the source tree, after `mvn package`:
#   docker build -f docker/Dockerfile -t quorate .

# Any image with Java 17 or later, bash, glibc and libstdc++.
ARG BASE_IMAGE=eclipse-temurin:17-jre

FROM ${BASE_IMAGE} AS unpacked
ADD cli/target/quorate-*.tar.gz /unpacked/
RUN set -- /unpacked/*; \
    if [ $# != 1 ] || [ ! -d "$1" ]; then echo "expected one distribution: run 'mvn clean package'" >&2; exit 1; fi; \
    mv "$1" /quorate
COPY docker/healthcheck /quorate/bin/
RUN chmod 755 /quorate/bin/healthcheck

FROM ${BASE_IMAGE}
LABEL org.opencontainers.image.title="Quorate" \
      org.opencontainers.image.licenses="Apache-2.0"
RUN echo 'quorate:x:10001:10001::/tmp:/bin/false' >>/etc/passwd \
    && echo 'quorate:x:10001:' >>/etc/group \
    && install -d -o 10001 -g 10001 -m 700 /var/lib/quorate
COPY --from=unpacked /quorate /opt/quorate

ENV PATH=/opt/quorate/bin:$PATH \
    QUORATE_DATA=/var/lib/quorate \
    QUORATE_LISTEN=0.0.0.0:7401 \
    QUORATE_HTTP=0.0.0.0:9401
# A number, so that Kubernetes can tell that it is not root.
USER 10001:10001
WORKDIR /tmp
VOLUME /var/lib/quorate
EXPOSE 7401 8401 9401
HEALTHCHECK --interval=5s --timeout=5s --start-period=60s CMD ["healthcheck"]
ENTRYPOINT ["quorate"]
CMD ["node"]
