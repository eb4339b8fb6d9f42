"""pysaml2 as an identity provider. It answers the messages of task.json in the current folder, and prints JSON."""
import base64
import functools
import json
import shutil
from urllib.parse import parse_qsl, urlsplit

import saml2.entity
from saml2 import BINDING_HTTP_REDIRECT as REDIRECT
from saml2.config import IdPConfig
from saml2.metadata import entity_descriptor
from saml2.saml import AUTHN_PASSWORD, NAMEID_FORMAT_PERSISTENT, NameID
from saml2.server import Server
from saml2.sigver import pre_encryption_part, verify_redirect_signature
from saml2.xmldsig import DIGEST_SHA256, SIG_RSA_SHA256

with open("task.json", encoding="utf-8") as file:
    task = json.load(file)

config = IdPConfig().load({
    "entityid": task["provider"]["entityId"],
    "key_file": "key.pem",
    "cert_file": "cert.pem",
    "xmlsec_binary": shutil.which("xmlsec1"),
    "metadata": {"local": ["service.xml"]},
    "service": {"idp": {"endpoints": {
        "single_sign_on_service": [(task["provider"]["signOnUrl"], REDIRECT)],
        "single_logout_service": [(task["provider"]["logoutUrl"], REDIRECT)],
    }}},
})
server = Server(config=config)
encrypt_assertion = server.sec.encrypt_assertion
[service] = server.metadata.service_providers()
name_id = NameID(
    text=task["user"]["nameId"],
    format=NAMEID_FORMAT_PERSISTENT,
    name_qualifier=config.entityid,
    sp_name_qualifier=service,
)


def is_signed(url):
    [certificate] = server.metadata.certs(service, "spsso", "signing")
    return verify_redirect_signature(query_of(url), server.sec.sec_backend, certificate)


def query_of(url):
    return dict(parse_qsl(urlsplit(url).query))


def use_cipher(algorithm, sessionKey):
    """This version has no setting for the cipher, and would always take Triple DES."""
    saml2.entity.pre_encryption_part = functools.partial(pre_encryption_part, msg_enc=algorithm)
    server.sec.encrypt_assertion = functools.partial(encrypt_assertion, key_type=sessionKey)


def log_in(url, signsResponse, signsAssertion, cipher=None):
    request = server.parse_authn_request(query_of(url)["SAMLRequest"], REDIRECT).message
    if cipher:
        use_cipher(**cipher)

    response = server.create_authn_response(
        {"groups": task["user"]["groups"]},
        name_id=name_id,
        authn={"class_ref": AUTHN_PASSWORD},
        sign_response=signsResponse,
        sign_assertion=signsAssertion,
        encrypt_assertion=bool(cipher),
        sign_alg=SIG_RSA_SHA256,
        digest_alg=DIGEST_SHA256,
        **server.response_args(request),
    )
    return {"response": base64.b64encode(str(response).encode()).decode()}


def redirect(message, is_response):
    [endpoint] = server.metadata.single_logout_service(service, REDIRECT, "spsso")
    sent = server.apply_binding(
        REDIRECT, str(message), endpoint["location"], "/a b", response=is_response, sign=True, sigalg=SIG_RSA_SHA256
    )
    return dict(sent["headers"])["Location"]


def log_out(url):
    request = server.parse_logout_request(query_of(url)["SAMLRequest"], REDIRECT).message
    response = server.create_logout_response(request, [REDIRECT], sign=False)
    return {"isTheUser": request.name_id == name_id, "url": redirect(response, True)}


def ask_to_log_out(url):
    """Reads our LogoutResponse, and writes a LogoutRequest."""
    response = server.parse_logout_request_response(query_of(url)["SAMLResponse"], REDIRECT)
    [endpoint] = server.metadata.single_logout_service(service, REDIRECT, "spsso")
    _, request = server.create_logout_request(endpoint["location"], service, name_id=name_id, sign=False)
    return {"inResponseTo": response.in_response_to, "url": redirect(request, False)}


ACTIONS = {"logIn": log_in, "logOut": log_out, "askToLogOut": ask_to_log_out}


def answer(action, url, **settings):
    return {"isSigned": is_signed(url), **ACTIONS[action](url, **settings)}


print(json.dumps({
    "metadata": str(entity_descriptor(config)),
    "answers": [answer(**message) for message in task["messages"]],
}))
