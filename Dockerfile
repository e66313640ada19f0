FROM node:22-slim AS node

FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
COPY --from=node /usr/local /usr/local
WORKDIR /source
COPY . .
RUN scripts/package native && mv artifacts/publish/framewatch-* /opt/framewatch

# Debian 13 has FFmpeg 7.1.
FROM debian:trixie-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl ffmpeg libturbojpeg0 openssl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 7080 --user-group --home-dir /var/lib/framewatch framewatch \
    && install -d -o framewatch -g framewatch -m 700 /var/lib/framewatch /var/lib/framewatch-access
COPY --from=build /opt/framewatch /opt/framewatch

ENV PATH=/opt/framewatch:$PATH
ENV FRAMEWATCH_DATA=/var/lib/framewatch
USER framewatch
WORKDIR /var/lib/framewatch
EXPOSE 7080 7081 7082
ENTRYPOINT ["framewatch"]
CMD ["--help"]
