# Any Debian image with Node.js, its headers, npm and a user called node will do.
ARG BASE_IMAGE=node:20-bookworm-slim

FROM ${BASE_IMAGE} AS build
RUN apt-get update && apt-get install -y --no-install-recommends g++ make python3
WORKDIR /opt/metricat

# The addons take minutes, so they come before the source. They are compiled against this image's own
# headers and C library, which a prebuilt one may not match.
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts \
  && JOBS=max npm_config_nodedir="$(node -p 'path.resolve(process.execPath, "../..")')" \
    npm_config_build_from_source=true DEVELOPMENT_SKIP_GETTING_ASSET=true npm rebuild re2 sqlite3

COPY . .
RUN npm run build \
  && npm prune --omit=dev --ignore-scripts \
  && rm -r node_modules/re2/vendor node_modules/sqlite3/deps \
  && find node_modules/re2/build node_modules/sqlite3/build -mindepth 2 ! -regex '.*/Release/[^/]*\.node' -delete \
  && chmod +x dist/apps/cli/src/main.js

FROM ${BASE_IMAGE}
RUN apt-get update && apt-get install -y --no-install-recommends tini && rm -r /var/lib/apt/lists/*
WORKDIR /opt/metricat
COPY --from=build /opt/metricat/node_modules node_modules
COPY --from=build /opt/metricat/dist dist
COPY --from=build /opt/metricat/examples examples
RUN ln -s /opt/metricat/dist/apps/cli/src/main.js /usr/local/bin/metricat \
  && install -d -o node -g node -m 700 /var/lib/metricat

ENV METRICAT_LISTEN=:12003 METRICAT_STORAGE_PATH=/var/lib/metricat/metricat.db
# The user node, by number, so that Kubernetes can tell that it is not root.
USER 1000:1000
VOLUME /var/lib/metricat
EXPOSE 12003
HEALTHCHECK --interval=30s --timeout=10s --start-period=2m CMD ["node", "dist/apps/cli/src/health-check.js"]
# tini passes signals on to the server, and reaps what a provider's program leaves behind.
ENTRYPOINT ["tini", "--", "metricat"]
CMD ["serve"]
