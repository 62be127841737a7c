"""A throw-away certificate authority."""
import subprocess


def _request(directory, name, *options):
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes",
                    "-days", "2", "-subj", f"/CN={name}", "-keyout", f"{name}.key", "-out", f"{name}.pem", *options],
                   cwd=directory, check=True, capture_output=True)
    return str(directory / f"{name}.pem"), str(directory / f"{name}.key")


class Authority:
    def __init__(self, directory):
        directory.mkdir()
        self.directory = directory
        self.certificate, self._key = _request(directory, "authority")

    def issue(self, name, address="127.0.0.1"):
        """Returns the certificate's path and its key's."""
        return _request(self.directory, name, "-CA", self.certificate, "-CAkey", self._key,
                        "-addext", "basicConstraints=CA:FALSE", "-addext", f"subjectAltName=IP:{address}")

    def broker_config(self, address="127.0.0.1"):
        certificate, key = self.issue("broker", address)
        return f"allow_anonymous true\ncafile {self.certificate}\ncertfile {certificate}\nkeyfile {key}\n"
