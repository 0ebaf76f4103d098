# A cluster on AWS. Replace UBUNTU_24_04_AMI and EFS_DNS_NAME, then from the repository's root:
#   pip wheel --no-deps --wheel-dir dist .
#   export RAY_AUTH_MODE=token
#   ray up cluster/ray-up.yaml     (it makes a token, and gives it to every node)
#   ray exec cluster/ray-up.yaml --tmux 'hsats-par solve paper --runs 30 --workers 64 --address auto --out /results/paper'
#   ray down cluster/ray-up.yaml   (the head runs, and is billed, until then)
cluster_name: hsats-par
max_workers: 4
idle_timeout_minutes: 5

provider:
  type: aws
  region: us-west-2
  cache_stopped_nodes: false # or `ray down` would only stop the head, whose disk is still billed

auth:
  ssh_user: ubuntu

head_node_type: head
available_node_types:
  head:
    resources: { CPU: 0 } # the driver runs here, and the search does not
    node_config:
      InstanceType: m7a.large
      ImageId: UBUNTU_24_04_AMI
  search:
    min_workers: 0
    max_workers: 4
    resources: {}
    node_config:
      InstanceType: c7a.4xlarge
      ImageId: UBUNTU_24_04_AMI
      InstanceMarketOptions:
        MarketType: spot # a lost node costs seconds of work

file_mounts:
  ~/hsats-par-wheel: dist

# These replace Ray's defaults for AWS, which install a nightly Ray and open the dashboard to everyone.
setup_commands:
  - sudo apt-get update && sudo apt-get install -y python3-venv nfs-common
  - python3 -m venv ~/venv
  - ~/venv/bin/pip install "$(ls ~/hsats-par-wheel/hsats_par-*.whl)[cluster]" boto3
  # Pip skips a rebuilt wheel whose version is already installed.
  - ~/venv/bin/pip install --force-reinstall --no-deps ~/hsats-par-wheel/hsats_par-*.whl
  - >-
    grep -q RAY_AUTH_MODE ~/.bashrc || sed -i
    '1i export PATH=~/venv/bin:$PATH RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=http://127.0.0.1:9/'
    ~/.bashrc

head_setup_commands: []
worker_setup_commands: []

# Results go to an EFS file system, which outlives the cluster. It must admit NFS from the head. It is mounted
# at each start, because Ray skips the set-up commands on a head that has been rebooted.
head_start_ray_commands:
  - sudo mkdir -p /results
  - mountpoint -q /results || sudo mount -t nfs4 -o nfsvers=4.1,hard EFS_DNS_NAME:/ /results
  - sudo chown ubuntu /results
  - ray stop
  - ulimit -n 65536; RAY_AUTH_MODE=token ray start --head --port=6379 --dashboard-host=127.0.0.1 --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - ray stop
  - ulimit -n 65536; RAY_AUTH_MODE=token ray start --address=$RAY_HEAD_IP:6379
