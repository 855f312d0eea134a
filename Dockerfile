FROM python:3.11-slim

WORKDIR /srv/lagwise
COPY requirements.txt pyproject.toml README.md app.py ./
COPY dashboard dashboard
COPY assets assets
RUN pip install --no-cache-dir --constraint requirements.txt --editable . \
    && useradd --create-home --uid 1000 lagwise \
    && install -d -o lagwise -g 0 -m 0770 /data \
    && install -d -o lagwise /var/cache/lagwise

# Kernels are compiled for any processor of this architecture, so the image starts at once wherever it runs.
ENV LAGWISE_DATA_DIR=/data LAGWISE_HOST=0.0.0.0 LAGWISE_PORT=8050
ENV NUMBA_CACHE_DIR=/var/cache/lagwise NUMBA_CPU_NAME=generic OMP_NUM_THREADS=1
USER lagwise
RUN python -m dashboard.modelling.warm_up

VOLUME /data
EXPOSE 8050
HEALTHCHECK --start-period=60s CMD ["python", "-c", "import os, urllib.request; urllib.request.urlopen('http://127.0.0.1:%s/healthz' % os.environ['LAGWISE_PORT'], timeout=5)"]
CMD ["gunicorn", "app:server", "--config", "python:dashboard.web.gunicorn_settings"]
