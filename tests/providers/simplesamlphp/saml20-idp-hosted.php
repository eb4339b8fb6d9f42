<?php
$test = json_decode(file_get_contents(getenv('TEST_FOLDER') . '/test.json'), true);

$metadata['urn:example:simplesamlphp'] = [
    'host' => '__DEFAULT__',
    'auth' => 'users',
    'privatekey' => 'key.pem',
    'certificate' => 'cert.pem',
    'NameIDFormat' => 'urn:oasis:names:tc:SAML:1.1:nameid-format:emailAddress',
    'simplesaml.nameidattribute' => 'mail',
    'validate.authnrequest' => true,
    'validate.logout' => true,
    'sign.logout' => true,
    'saml20.sign.response' => $test['signsResponse'],
    'saml20.sign.assertion' => $test['signsAssertion'],
    'assertion.encryption' => $test['encrypts'],
];
